"""Tests of how the server stops, bounds and defers long work, and of its links under a proxy's sub-path."""

import asyncio
import html
import re
import threading

import pytest

import selector
from selector.catalog.model.axes import Axis
from selector.documents.quotes.reading import read_quote
from selector.files.grids import Source
from selector.loads.parts import Parts
from selector.rendering.reports import Reporter
from selector.rulebook.evaluation import part_checks
from selector.runtime.deadline import Deadline, Overdue, enforce_deadline, stop_if_overdue
from selector.web import pages, service
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import EXAMPLES
from tests.web.test_api import client_for


def test_an_abandoned_request_stops(monkeypatch):
    started = threading.Event()
    outcomes = []

    def long_work(*_, **__):
        """Stand in for a selection that takes ten seconds, and record it if the deadline stops it."""
        started.set()
        try:
            for _ in range(1000):
                stop_if_overdue()
                threading.Event().wait(0.01)
        except Overdue:
            outcomes.append("stopped")
            raise

    async def receive():
        """Act as a client that disconnects once the work has started."""
        await asyncio.to_thread(started.wait, 30)
        return {"type": "http.disconnect"}

    monkeypatch.setattr(pages, "Selection", long_work)
    scope = {"type": "http", "method": "GET", "path": "/results", "query_string": b"mass=5&stroke=500"}
    scope["headers"] = [(b"host", b"127.0.0.1")]
    asyncio.run(create_app(Settings())(scope, receive, lambda _: asyncio.sleep(0)))
    assert outcomes == ["stopped"]


def test_reading_matching_and_rendering_heed_the_deadline(setup):
    validation = selector.validate(EXAMPLES / "quote.csv")
    reporter = Reporter()
    parts = Parts(Axis(setup.catalogue.axes[0], 500))
    for work in (
        lambda: read_quote(Source.from_file(EXAMPLES / "quote.csv"), setup.catalogue),
        lambda: setup.catalogue.codes.is_near_miss("AM-5E-65-04O1X"),
        lambda: reporter.quote(validation, "html"),
        lambda: part_checks(setup, parts),  # as the solver applies them, with no evaluator
    ):
        with enforce_deadline(deadline := Deadline()):
            deadline.expire_in(0)
            with pytest.raises(Overdue):
                work()


def test_a_long_quote_is_refused_as_pdf_and_given_as_html(monkeypatch):
    monkeypatch.setattr(service, "MAX_PDF_AXES", 1)
    quote = (EXAMPLES / "quote.csv").read_bytes()
    with client_for() as client:
        headers = {"Content-Type": "text/csv"}
        pdf = client.post("/api/v1/validate/report?format=pdf", content=quote, headers=headers)
        page = client.post("/api/v1/validate/report?format=html", content=quote, headers=headers)
    assert (pdf.status_code, "ask for HTML" in pdf.text, page.status_code) == (422, True, 200)


@pytest.mark.parametrize("prefix_from_proxy", ["/tools/axes", ""])
def test_every_link_keeps_the_sub_path(prefix_from_proxy):
    with client_for(root_path="/tools/axes") as client:
        for path in ("/?mass=5&stroke=500", "/?mass=900&stroke=500", "/quote", "/catalog", "/missing"):
            # Every attribute whose value is an absolute path.
            links = re.findall(r'(?:href|src|action|data-\w+)="(/[^"]*)"', client.get(prefix_from_proxy + path).text)
            assert links
            assert [link for link in links if not link.startswith("/tools/axes")] == []
        assert client.get(f"{prefix_from_proxy}/static/page.js").status_code == 200
        moved = client.get(f"{prefix_from_proxy}/layout?to=xy", follow_redirects=False)
        assert moved.headers["location"].startswith("/tools/axes/")


def test_a_systems_deferred_fragments_are_what_the_whole_page_has():
    query = "layout=xy&mass=15&x.stroke=400&y.stroke=300"
    with client_for() as client:
        whole_page = client.get(f"/?{query}").text
        results = client.get(f"/results?{query}").text
        fragment_urls = re.findall('data-follows="(.*?)"', results)
        fragments = [client.get(html.unescape(url)).text.strip() for url in fragment_urls]
    assert len(fragments) == 2
    for fragment in fragments:
        assert fragment
        assert fragment in whole_page
        assert fragment not in results
