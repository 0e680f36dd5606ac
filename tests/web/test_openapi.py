"""The served OpenAPI description declares exactly the keys that real answers have."""

import re

import jsonschema_rs
import pytest
from fastapi.testclient import TestClient

from selector.web import schemas
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import EXAMPLES, example

SELECT = "/api/v1/select"
VALIDATE = "/api/v1/validate"
TOO_HEAVY = example("lift", mass=2000)
QUOTE_WITH_TOTAL = (
    "code,quantity,price,amount\n5VS065TBL0750AS1,1,2000.00,2000.00\nFR-5V-66,2,175.00,350.00\nTotal,,,2350.00"
)


@pytest.fixture(scope="module")
def client():
    settings = Settings(prices=str(EXAMPLES / "prices.csv"))
    with TestClient(create_app(settings), base_url="http://127.0.0.1") as started:
        yield started


@pytest.fixture(scope="module")
def description(client):
    return client.get("/openapi.json").json()


def reference(component):
    return {"$ref": f"#/components/schemas/{component}"}


def schema_errors(description, component, answer):
    """Return how an answer departs from a component, counting a key that is not declared as an error.

    The served schemas allow further keys, because a later release may add some.
    """
    closed = {
        name: schema | {"additionalProperties": False} for name, schema in description["components"]["schemas"].items()
    }
    validator = jsonschema_rs.Draft202012Validator(reference(component) | {"components": {"schemas": closed}})
    return [(error.instance_path, error.message[-200:]) for error in validator.iter_errors(answer)]


def test_a_single_axis_with_a_motor_and_prices(client, description):
    answer = client.post(f"{SELECT}?top=2", json=example("lift", motor="any")).json()
    best = answer["configurations"][0]
    assert answer["prices"] and best["motor"] and best["parts"][0]["price"]
    assert schema_errors(description, "Selection", answer) == []


def test_a_gantry(client, description):
    answer = client.post(f"{SELECT}?top=1&count=false", json=example("xyz-gantry")).json()
    assert {"support", "worst"} <= answer["configurations"][0]["axes"]["x"].keys()
    assert schema_errors(description, "Selection", answer) == []


def test_nothing_complying(client, description):
    answer = client.post(SELECT, json=TOO_HEAVY).json()
    assert answer["rejected"] and answer["relaxations"] and not answer["configurations"]
    assert schema_errors(description, "Selection", answer) == []


@pytest.mark.parametrize(("keys", "has_rejected"), [(example("lift"), False), (TOO_HEAVY, True)])
def test_a_brief_selection(client, description, keys, has_rejected):
    answer = client.post(f"{SELECT}?brief=true&top=1", json=keys).json()
    assert ("rejected" in answer) == has_rejected
    assert schema_errors(description, "BriefSelection", answer) == []


def test_a_validated_quote_with_proposals(client, description):
    answer = client.post(VALIDATE, json={"quote": (EXAMPLES / "quote.csv").read_text(encoding="utf-8")}).json()
    assert {"replacement", "saving"} <= {item["proposal"]["kind"] for item in answer["items"] if item["proposal"]}
    assert answer["findings"] and answer["not_checked"] and answer["reading"]
    assert schema_errors(description, "Validation", answer) == []


def test_a_validated_quote_with_a_total_and_an_uncompared_price(client, description):
    answer = client.post(VALIDATE, json={"quote": QUOTE_WITH_TOTAL}).json()
    assert answer["proof"] and answer["prices_not_compared"]
    assert schema_errors(description, "Validation", answer) == []


def test_an_error(client, description):
    response = client.post(SELECT, json={"mass": "heavy", "stroke": 100})
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, "mass")
    assert schema_errors(description, "Errors", response.json()) == []


@pytest.mark.parametrize("problem", [{"field": "mass"}, {"field": "mass", "message": "is missing", "hint": ""}])
def test_a_missing_or_an_undeclared_key_is_noticed(description, problem):
    assert schema_errors(description, "Errors", {"errors": [problem]})


@pytest.mark.parametrize(
    ("path", "status", "schema"),
    [
        (SELECT, "200", {"anyOf": [reference("Selection"), reference("BriefSelection")]}),
        (SELECT, "4XX", reference("Errors")),
        (VALIDATE, "200", reference("Validation")),
    ],
)
def test_the_routes_name_their_answers(description, path, status, schema):
    assert description["paths"][path]["post"]["responses"][status]["content"]["application/json"]["schema"] == schema


def test_the_released_components_remain_and_every_reference_resolves(client, description):
    names = set(description["components"]["schemas"])
    assert {"Check", "Configuration", "System", "Selection", "Validation", "Errors"} <= names
    assert [name for name in names if "Json" in name or not name.isalpha()] == []
    assert set(re.findall(r"#/components/schemas/(\w+)", client.get("/openapi.json").text)) == names


def test_a_configuration_declares_its_life_torque_limit_and_deflection(description):
    required = description["components"]["schemas"]["Configuration"]["required"]
    assert {"life_hours", "torque_limit_nm", "deflection_mm"} <= set(required)


def test_the_schemas_are_built_only_when_they_are_asked_for():
    schemas.component_schemas.cache_clear()
    with TestClient(create_app(Settings()), base_url="http://127.0.0.1") as client:
        assert client.get("/health").status_code == 200
        assert schemas.component_schemas.cache_info().misses == 0
        client.get("/openapi.json")
        assert schemas.component_schemas.cache_info().misses == 1
