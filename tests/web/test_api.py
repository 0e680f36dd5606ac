"""Tests of the HTTP API: its answers, its limits, its access control and its OpenAPI document."""

import base64
import subprocess
import sys
import threading

import httpx
import pytest
from fastapi.testclient import TestClient

import selector
from selector.selection import Count, Selection
from selector.web import endpoints, service
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.documents.support import QUOTE_WITH_UNKNOWN_COLUMN, SAMPLES
from tests.support import EXAMPLES, example, run
from tests.support.servers import web_server

QUOTE = (EXAMPLES / "quote.csv").read_bytes()


def client_for(**settings):
    """Return a test client for a new application with these settings."""
    return TestClient(create_app(Settings(**settings)), base_url="http://127.0.0.1")


@pytest.fixture(scope="module")
def client():
    with client_for() as started:
        yield started


def test_select_gives_the_command_lines_json(client):
    answer = client.post("/api/v1/select?rank=mass&top=3", json=example("lift"))
    assert (
        answer.json() == run("select", EXAMPLES / "lift.toml", "--rank", "mass", "--top", "3", "--format", "json").json
    )


@pytest.mark.parametrize(
    "request_parts",
    [
        {"json": {"quote": QUOTE.decode()}},
        {"json": {"quote_base64": base64.b64encode(QUOTE).decode()}},
        {"files": {"quote": ("quote.csv", QUOTE)}},
        {"data": {"quote": QUOTE.decode()}},
        {"content": QUOTE, "headers": {"Content-Type": "text/csv"}},
    ],
)
def test_validate_takes_a_quote_in_any_form(client, request_parts):
    assert (
        client.post("/api/v1/validate", **request_parts).json() == selector.validate(EXAMPLES / "quote.csv").to_dict()
    )


def test_reports_and_the_catalogue(client):
    assert client.post("/api/v1/select/report", json=example("lift")).content.startswith(b"%PDF")
    assert "Not valid" in client.post("/api/v1/validate/report?format=html", json={"codes": ["nonsense"]}).text
    assert client.get("/api/v1/catalog").json() == run("catalog", "list", "--format", "json").json
    assert client.get("/api/v1/catalog/SMS-5V-65/80").json()["sizes"] == [65, 80]


@pytest.mark.parametrize(
    ("path", "request_parts", "status", "field"),
    [
        ("select", {"json": {"mass": -1, "stroke": 100}}, 422, "mass"),
        ("select", {"json": example("xy-cantilever", y={"stroke": "far"})}, 422, "y.stroke"),
        ("select", {"content": "{"}, 422, "body"),
        ("select", {"content": "[" * 100_000}, 422, "body"),
        ("select", {"content": b" " * 5_000_001}, 413, "body"),
        ("select", {"content": iter([b" " * 1_000_000] * 6)}, 413, "body"),
        ("select?stirct=true", {"json": example("lift")}, 422, "stirct"),
        ("select?top=1001", {"json": example("lift")}, 422, "top"),
        ("select?all=true", {"json": example("xy-cantilever")}, 422, "all"),
        (f"select?prices={EXAMPLES / 'prices.csv'}", {"json": example("lift")}, 422, "prices"),
        ("validate", {"json": {"codes": ["FR-5V-50"] * 2001}}, 422, "codes"),
        ("validate", {"json": {"quote": "FR-5V-50\n" * 2001}}, 422, "quote"),
        ("validate", {"files": {"quote": ("q.csv", b"x" * 2_000_001)}}, 413, "body"),
    ],
)
def test_bad_input_is_a_4xx_that_names_the_field(client, path, request_parts, status, field):
    answer = client.post(f"/api/v1/{path}", **request_parts)
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (status, field)


def test_a_request_cannot_name_a_file_on_the_server(client):
    found = client.post("/api/v1/validate", json={"codes": [str(EXAMPLES / "quote.csv")]}).json()
    assert [line["status"] for line in found["lines"]] == ["error"]


def test_a_request_that_takes_too_long_is_stopped(client, monkeypatch):
    monkeypatch.setattr(service, "MAX_SECONDS", -1)
    assert "limit" in client.post("/api/v1/select", json=example("lift")).json()["errors"][0]["message"]


def test_a_heavy_request_holds_up_no_light_one_and_the_queue_has_an_end(client, monkeypatch):
    started = threading.Event()
    released = threading.Event()

    def wait_until_released(*_, **__):
        """Stand in for the search for relaxations, which is the slowest work."""
        started.set()
        released.wait(60)
        return []

    monkeypatch.setattr("selector.selection.find_relaxations", wait_until_released)
    heavy = threading.Thread(
        target=client.post, args=["/api/v1/select"], kwargs={"json": example("xy-cantilever", mass=900)}
    )
    heavy.start()
    try:
        assert started.wait(60)
        assert client.post("/api/v1/select", json=example("lift")).json()["total"] == 62
        assert heavy.is_alive()
        monkeypatch.setattr(service, "MAX_WAITING", 0)
        assert client.post("/api/v1/select/report", json=example("lift")).status_code == 429
    finally:
        released.set()
        heavy.join()


@pytest.mark.parametrize(
    ("host", "status"), [("localhost:8000", 200), ("[::1]:80", 200), ("other.test", 400), ("localhost.other.test", 400)]
)
def test_foreign_host_headers_are_refused_on_loopback(client, host, status):
    assert client.get("/api/v1/rules", headers={"Host": host}).status_code == status


def test_a_token_guards_all_but_the_health_check():
    guarded = client_for(host="0.0.0.0", token="open sesame")
    for path in ("/", "/api/v1/rules", "/openapi.json"):
        assert guarded.get(path).status_code == 401
    assert guarded.get("/health").status_code == 200
    assert guarded.get("/", headers={"Authorization": "Bearer wrong"}).status_code == 401
    assert guarded.get("/", headers={"Authorization": "Bearer open sesame"}).status_code == 200
    assert guarded.get("/", auth=("anyone", "open sesame")).status_code == 200


def test_two_workers_on_postgresql_see_imports_and_outlive_an_outage(postgres):
    database = postgres.new_database()
    with web_server("--database", database, "--workers", 2) as address:

        def answers():
            """Send the same request several times, so that both workers are likely to answer it."""
            return [
                httpx.post(f"{address}/api/v1/select?rank=price", json=example("lift"), trust_env=False, timeout=60)
                for _ in range(6)
            ]

        assert {answer.status_code for answer in answers()} == {422}
        run("prices", "import", EXAMPLES / "prices.csv", "--database", database)
        assert {answer.json()["configurations"][0]["price"] for answer in answers()} == {"1501.50"}
        postgres.stop()
        try:
            failures = {(answer.status_code, answer.json()["errors"][0]["field"]) for answer in answers()}
            assert failures == {(503, "database")}
            assert [httpx.get(address + path, trust_env=False).status_code for path in ("/health", "/")] == [503, 503]
        finally:
            postgres.start()
        assert {answer.status_code for answer in answers()} == {200}


def test_schemathesis_finds_nothing(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with web_server("--prices", EXAMPLES / "prices.csv") as address:
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{address}/openapi.json", "--checks", checks]
        options = [
            "--phases",
            "examples,fuzzing",
            "--max-examples",
            "15",
            "--seed",
            "1",
            "--suppress-health-check",
            "all",
        ]
        ran = subprocess.run(command + options, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout[-4000:]
    assert "generated" in ran.stdout


def test_a_pdf_and_the_meaning_of_columns_over_the_api_and_the_page():
    client = client_for(prices=str(SAMPLES / "list.csv"))
    pdf = (SAMPLES / "q55_quote.pdf").read_bytes()
    lines = client.post("/api/v1/validate", files={"quote": ("q.pdf", pdf)}).json()["lines"]
    assert [(line["quantity"], line["price"]) for line in lines[:3]] == [(2, "1252.50"), (2, "289.00"), (8, "15.00")]
    assert client.post("/api/v1/validate", json={"quote": QUOTE_WITH_UNKNOWN_COLUMN}).status_code == 422
    for answer in (
        client.post("/api/v1/validate", json={"quote": QUOTE_WITH_UNKNOWN_COLUMN, "columns": {"Zorp": "price"}}),
        client.post(
            "/api/v1/validate?column=Zorp=price",
            content=QUOTE_WITH_UNKNOWN_COLUMN,
            headers={"content-type": "text/csv"},
        ),
    ):
        assert answer.status_code == 200, answer.text
        assert answer.json()["lines"][1]["price"] == "289.00"
    refused = client.post("/quote", data={"quote": QUOTE_WITH_UNKNOWN_COLUMN})
    assert (refused.status_code, '<option value="Zorp=price">' in refused.text) == (422, True)
    assert (
        "above the list"
        in client.post("/quote", data={"quote": QUOTE_WITH_UNKNOWN_COLUMN, "column": ["", "Zorp=price"]}).text
    )


def test_a_lower_bound_is_shown_as_one_and_does_not_lift_the_limit(client, monkeypatch):
    monkeypatch.setattr(Selection, "count", Count(3, is_exact=False))
    shown = [
        run("select", EXAMPLES / "lift.toml").words,
        client.get("/results?mass=5&stroke=500").text,
        client.post("/api/v1/select/report?format=html", json=example("lift")).text,
    ]
    assert ["At least 3 configurations comply" in text for text in shown] == [True] * 3
    monkeypatch.setattr(endpoints, "MAX_RESULTS", 62)
    assert len(client.post("/api/v1/select?all=true", json=example("lift")).json()["configurations"]) == 62
    monkeypatch.setattr(endpoints, "MAX_RESULTS", 10)
    [error] = client.post("/api/v1/select?all=true", json=example("lift")).json()["errors"]
    assert error["message"] == "there are at least 11 configurations, and the limit is 10; use top"


def test_the_total_can_be_left_out(client):
    totals = [client.post(f"/api/v1/select?count={flag}", json=example("lift")).json()["total"] for flag in (0, 1)]
    assert totals == [None, 62]


def test_a_brief_answer_has_the_same_configurations_and_rejected_axes_only_if_nothing_complies(client):
    full = client.post("/api/v1/select", json=example("lift")).json()
    brief = client.post("/api/v1/select?brief=true", json=example("lift")).json()
    assert brief["configurations"] == full["configurations"] != []
    assert brief["total"] == full["total"] == 62
    for key in ("summary", "steps", "rejected"):
        assert full[key]
        assert key not in brief

    too_heavy = example("lift", mass=900)
    full = client.post("/api/v1/select", json=too_heavy).json()
    brief = client.post("/api/v1/select?brief=true", json=too_heavy).json()
    assert (brief["configurations"], brief["total"]) == ([], 0)
    assert brief["rejected"] == full["rejected"] != []


def test_the_short_report_has_the_bill_but_not_the_worked_steps(client):
    short = client.post("/api/v1/select/report?format=html&brief=True", json=example("lift")).text
    full = client.post("/api/v1/select/report?format=html&brief=False", json=example("lift")).text
    assert "Bill of materials" in short
    assert "Bill of materials" in full
    assert "step by step" not in short
    assert "step by step" in full
