"""Tests of the web pages, driven through Playwright in a real Chromium."""

import shutil

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from tests.support import EXAMPLES, needs
from tests.support.servers import web_server

expect.set_options(timeout=30_000)
NO_BACKGROUND_TRAFFIC = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def site():
    """Start a server with the example prices and a browser, and yield the browser and the server's address."""
    chromium = needs("Chromium", shutil.which("chromium") or shutil.which("chromium-browser"))
    with web_server("--prices", EXAMPLES / "prices.csv") as address, sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=NO_BACKGROUND_TRAFFIC), address


@pytest.fixture
def page(site):
    """Yield a tab on the start page. The test fails on a script error, a dialog or a request to another site."""
    browser, address = site
    page = browser.new_page(base_url=address)
    faults = []
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
    page.goto("/")
    yield page
    page.close()
    assert not faults


def downloaded_text(page, click):
    """Call `click`, and return the text on the first three pages of the PDF that it downloads, as one line."""
    with page.expect_download() as download:
        click()
    pdf_pages = PdfReader(download.value.path()).pages[:3]
    return " ".join(word for pdf_page in pdf_pages for word in pdf_page.extract_text().split())


def test_the_first_minute_gives_the_recommended_axis_by_keyboard(page):
    expect(page.locator("#mass")).to_be_focused()
    for text, key in (("44 lbs", "Tab"), ("500", "Tab"), ("5000 km", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expect(page.get_by_role("heading", name="248 configurations comply")).to_be_visible()
    expect(page.locator("#results")).to_be_focused()
    for _ in ("the axis's code", "the report"):
        page.keyboard.press("Tab")
    report = downloaded_text(page, lambda: page.keyboard.press("Enter"))
    recommended = page.locator("#answer .headline").inner_text()
    assert (recommended[:6], f"Complies {recommended}" in report, "We recommend it" in report) == ("5ES050", True, True)
    page.goto(page.url)
    expect(page.locator("#mass")).to_have_value("44 lbs")
    expect(page.locator(".highlight").first).to_contain_text("Cheapest")


def test_a_mistake_stands_beside_its_field_and_what_was_typed_stays(page):
    page.fill("#stroke", "1,500 mm")
    expect(page.locator("#stroke-error")).to_contain_text("ambiguous")
    expect(page.locator("#stroke")).to_have_value("1,500 mm")
    expect(page.locator("#mass-error")).to_be_empty()


def test_a_row_opens_to_its_choices_and_rows_can_be_compared(page):
    page.get_by_role("link", name="Datasheet lift").click()
    page.select_option("#rank", "price")
    first = page.locator("summary.cells").first
    expect(first).to_contain_text("5ES065BS10P0750AS1")
    first.click()
    page.get_by_role("link", name="BGA-5E-M5").click()
    expect(page.locator(".bill")).to_contain_text("BGA-5E-M5")
    page.fill("#mass", "49")
    expect(page.get_by_text("49 kg, vertical")).to_be_visible()
    expect(first).to_contain_text("BGA-5E-M5")
    assert "BGA-5E-M5" in downloaded_text(page, page.get_by_role("link", name="PDF report", exact=True).click)
    page.check("#compare-1")
    page.check("#compare-2")
    expect(page.locator("#comparison thead th")).to_have_count(2)


def test_when_nothing_fits_a_relaxation_is_one_click(page):
    page.goto("/?mass=20&stroke=2500&speed=0.02")
    expect(page.get_by_role("heading", name="Nothing complies")).to_be_visible()
    page.get_by_role("link", name="instead of 2500 mm").click()
    expect(page.get_by_role("heading", name="configurations comply")).to_be_visible()


def test_another_layout_keeps_what_was_typed(page):
    page.goto("/?mass=20&stroke=500&orientation=side")
    page.fill("#life", "900")
    page.get_by_role("link", name="XY", exact=True).click()
    assert [page.input_value(f"[name='{name}']") for name in ("mass", "x.stroke", "life")] == ["20", "500", "900"]
    page.get_by_role("button", name="Find axes").click()
    expect(page.locator("[id='y.stroke-error']")).to_contain_text("is missing")


def test_a_systems_row_opens_to_the_checks_of_its_three_axes(page):
    page.get_by_role("link", name="Pick-and-place gantry").click()
    page.locator("summary.cells").first.click()
    expect(page.locator(".detail").first.get_by_role("heading", name="Checks of")).to_have_count(3)


def test_a_quote_with_errors(page):
    page.goto("/quote")
    page.set_input_files("#file", EXAMPLES / "quote.csv")
    expect(page.get_by_role("row").filter(has_text="5ES065BS16P0300AS1")).to_contain_text("only in size 80")
    assert "Not valid" in downloaded_text(page, page.get_by_role("button", name="PDF report").click)
    page.fill("#mass", "heavy")
    page.get_by_role("button", name="Check it").click()
    expect(page.get_by_text("'heavy' is not a number").first).to_be_visible()
    page.fill("#mass", "")
    page.get_by_role("button", name="Check it").click()
    expect(page.get_by_role("heading", name="quote.csv")).to_be_visible()
    page.fill("#quote", "5VS065TBL0750AS1\t1\nFR-5V-65\t1")
    page.get_by_role("button", name="Check it").click()
    expect(page.locator("#findings h2")).to_have_text("Valid load not checked, prices not checked")


def test_a_refused_quote_is_corrected_line_by_line(page):
    page.goto("/quote")
    page.fill("#quote", "Code;Qty;Price\n5ES065BS10P0750AS1;1;1252,50\nBGS-5E-M5;2;15,00\nTotal;;1501,50")
    page.get_by_role("button", name="Check it").click()
    expect(page.get_by_role("alert")).to_contain_text("add up to 1282.50, and the stated total is 1501.50")
    page.get_by_label("Quantity 2").fill("four")
    page.get_by_label("Order code 3").fill("AM-5E-65-0400")
    page.get_by_label("Price 3").fill("189,00")
    page.get_by_role("button", name="Check these lines").click()
    expect(page.get_by_role("alert")).to_contain_text("'four' is not a whole number")
    page.get_by_label("Quantity 2").fill("4")
    page.get_by_role("button", name="Check these lines").click()
    expect(page.locator("#findings")).to_contain_text("The 3 lines add up to the stated 1501.50")
    assert "AM-5E-65-0400" in downloaded_text(page, page.get_by_role("button", name="PDF report").click)


def test_markup_in_a_name_stays_text(page):
    markup = '"><img src=x onerror=alert(1)><b>x</b>'
    page.goto("/?mass=5&stroke=100")
    page.get_by_text("For the report").click()
    page.fill("#name", markup)
    page.wait_for_url("**name=**")
    page.reload()
    expect(page.locator("#name")).to_have_value(markup)
    assert "onerror=alert(1)" in downloaded_text(page, page.get_by_role("link", name="PDF report", exact=True).click)
    page.fill("#mass", markup)
    expect(page.locator("#mass-error")).to_contain_text("<img")
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.parametrize(
    "path",
    [
        "/?mass=5&stroke=100",
        "/?layout=xyz&language=de",
        "/?mass=5&moves=9;-9&language=ru",
        "/quote",
        "/catalog",
        "/catalog?code=FR-5V-65",
    ],
)
def test_at_phone_width_nothing_sticks_out_and_every_field_has_a_label(page, path):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(path)
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360
    fields = page.locator("input:not([type=hidden]), select, textarea")
    names_without_label = fields.evaluate_all(
        "fields => fields.filter(field => !field.labels.length && !field.ariaLabel).map(field => field.name)"
    )
    assert names_without_label == []


def test_what_is_entered_before_the_script_arrives_is_not_missed(page):
    delayed_routes = []
    page.route("**/page.js", lambda route: delayed_routes.append(route))
    page.goto("/?mass=20&stroke=500", wait_until="commit")
    page.fill("#mass", "21")
    delayed_routes[0].continue_()
    expect(page.get_by_text("21 kg, horizontal")).to_be_visible()


def test_an_assumption_is_a_click_from_its_field(page):
    page.goto("/?mass=20&stroke=500")
    expect(page.locator("#headroom")).to_contain_text("Maximum payload")
    page.locator("#assumed").get_by_role("link", name="Acceleration: 1 m/s²").click()
    expect(page.locator("#acceleration")).to_be_focused()
    page.keyboard.type("3")
    expect(page.locator("#assumed")).not_to_contain_text("Acceleration")


def test_a_cycle_built_in_the_table(page):
    page.fill("#mass", "10")
    editor = page.locator("[data-list=moves]")
    editor.locator("summary").click()
    editor.get_by_label("Distance").fill("300")
    editor.get_by_label("Speed", exact=True).first.fill("0,25")
    editor.get_by_role("button", name="Add a row").click()
    page.keyboard.type("-300")
    editor.get_by_label("Dwell").last.fill("2")
    expect(page.get_by_text("300 mm at 0.25 m/s, ramps 1 m/s², 2 moves, cycle 6.55 s")).to_be_visible()
    expect(editor.locator(".speed-chart svg")).to_be_visible()
    page.reload()
    expect(editor.get_by_label("Distance").last).to_have_value("-300")
    editor.get_by_role("button", name="Remove this row").last.click()
    expect(page.locator("#moves-error")).to_contain_text("add the move back")


def test_a_switch_of_language_and_units_keeps_what_was_typed(page):
    page.fill("#mass", "20")
    page.fill("#stroke", "508")
    page.get_by_role("link", name="Deutsch").click()
    expect(page.locator("html")).to_have_attribute("lang", "de")
    expect(page.get_by_text("508 mm").first).to_be_visible()
    page.locator("[data-switch=units]").click()
    page.fill("#speed", "0,254")
    expect(page.locator("#results")).to_contain_text("10 in/s")
    report = downloaded_text(page, page.locator("#answer .primary").click)
    assert ("44,1 lb" in report, "Selection report" in report) == (True, False)


def test_a_visitors_own_price_list_counts_for_them_alone(page, site, write):
    own_prices = write("mine.csv", "code;price\n5ES065BS10P****AS1;100\nAM-5E-65-0400;10\nBGS-5E-M5;1")
    page.goto("/?mass=20&stroke=500")
    page.set_input_files("#price-file", own_prices)
    expect(page.locator("#answer")).to_contain_text("113.00")
    assert "113.00" in downloaded_text(page, page.locator("#answer .primary").click)
    page.get_by_role("link", name="Check a quote against this").click()
    page.fill("#quote", "code;price\n5ES065BS10P0500AS1;150")
    page.get_by_role("button", name="Check it").click()
    expect(page.locator("#findings")).to_contain_text("50.00 above the list's 100.00")
    expect(page.get_by_text("Checks of 5ES065BS10P0500AS1")).to_be_visible()
    assert "113.00" not in httpx.get(f"{site[1]}/?mass=20&stroke=500", trust_env=False).text


def test_a_doubt_leads_to_where_it_is_looked_up(page):
    page.get_by_role("link", name="Datasheet lift").click()
    page.get_by_role("link", name="Choose: Cheapest").click()
    page.get_by_role("link", name="How to confirm it").first.click()
    expect(page.locator(":target")).to_contain_text("graph of top speed against stroke")


def test_relaxations_are_fetched_after_the_verdict(page):
    page.fill("#mass", "20")
    page.fill("#stroke", "2500")
    expect(page.get_by_role("link", name="instead of 2500 mm")).to_be_visible()


def test_on_a_phone_the_answer_is_in_sight(page):
    page.set_viewport_size({"width": 360, "height": 640})
    page.fill("#mass", "20")
    page.fill("#stroke", "500")
    expect(page.locator(".answer-bar")).to_be_in_viewport()
    expect(page.locator(".answer-bar")).to_contain_text("5ES0")
    page.goto("/?mass=30&stroke=500")
    expect(page.locator("#answer .headline")).to_be_in_viewport()
    expect(page.locator(".answer-bar")).to_be_hidden()


def test_the_alternatives_the_drawing_and_the_short_report(page):
    page.get_by_role("link", name="Datasheet lift").click()
    expect(page.locator("#drawing")).to_contain_text("750 mm")
    page.locator("#steps").get_by_role("link").first.click()
    expect(page.locator("#answer .headline")).to_have_text("5ES065BS10P0750AS1")
    assert "Page 1 of 2" in downloaded_text(page, page.get_by_role("link", name="Short report").click)
