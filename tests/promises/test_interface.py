"""Every name in interface.txt is a promise: lines may be added to it, and never taken away."""

import inspect
import json
from pathlib import Path

import typer.main
import yaml

import selector
from selector.application.entries import Move
from selector.application.keys import Application
from selector.application.system import SystemKeys, XKeys, ZKeys
from selector.catalog.store.store import open_store
from selector.cli.commands import app
from selector.rulebook.book import bundled_rules
from selector.rulebook.quantities import QUANTITIES
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import EXAMPLES, example, run, select

PINNED = (Path(__file__).parent / "interface.txt").read_text().splitlines()
PRICES = EXAMPLES / "prices.csv"


def json_keys(value, path):
    """Yield the dotted path of every key in nested JSON data, beginning with `path`."""
    if isinstance(value, list):
        for item in value:
            yield from json_keys(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            # Applications have their own list of keys, and nested configurations are shaped as the first.
            if key not in ("application", "changes", "x", "y", "z", "configuration") and not path.endswith("items"):
                yield from json_keys(item, f"{path}.{key}")


def flags(command, path):
    """Yield a line of interface.txt for a command and for each of its flags, variables and subcommands."""
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"command {path} {flag}" for flag in parameter.opts if flag.startswith("--"))
        if parameter.envvar:
            yield f"variable {parameter.envvar}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from flags(subcommand, f"{path} {name}")


def public_names():
    """Yield a line of interface.txt for everything that is public, except the attributes of results."""
    yield from (f"python {name}" for name in selector.__all__)
    for function in (selector.select, selector.validate):
        yield from (f"python {function.__name__}({name})" for name in inspect.signature(function).parameters)
    yield from flags(typer.main.get_command(app), "axis-selector")
    for model in (Application, SystemKeys, XKeys, ZKeys):
        yield from (f"key {name}" for name in model.declared())
    yield from (f"key moves.{name}" for name in Move.declared())
    yield from (f"rule {rule.id}" for rule in bundled_rules().with_families(open_store().catalogue()))
    yield from (f"quantity {name}" for name in QUANTITIES)
    for path, methods in create_app(Settings()).openapi()["paths"].items():
        for method, operation in methods.items():
            yield f"route {method} {path}"
            yield from (f"route {method} {path} {parameter['name']}" for parameter in operation.get("parameters", ()))
    for keys in (example("lift"), example("lift", mass=400), example("xyz-gantry")):
        yield from json_keys(selector.select(keys, prices=PRICES, top=1).to_dict(), "json select")
    yield from json_keys(selector.validate(EXAMPLES / "quote.csv", prices=PRICES).to_dict(), "json validate")
    yield from json_keys(run("catalog", "list", "--format", "json").json, "json catalog")


def test_all_that_was_promised_is_there_and_all_that_is_offered_is_pinned():
    assert set(public_names()) == {line for line in PINNED if not line.startswith("attribute")}


def test_the_attributes_of_results():
    selection = selector.select(example("lift"))
    nothing = selector.select(example("lift", mass=400))
    configuration = selection.configurations[0]
    validation = selector.validate(EXAMPLES / "quote.csv")
    results = {
        "Selection": selection,
        "Configuration": configuration,
        "System": selector.select(example("xy-cantilever"), top=1).configurations[0],
        "Part": configuration.parts[0],
        "Drive": configuration.drive,
        "Check": configuration.checks[0],
        "Rejection": selection.rejected[0],
        "Relaxation": nothing.relaxations[0],
        "Validation": validation,
        "Finding": validation.findings[0],
        "Item": validation.items[0],
        "InputError": selector.InputError("wrong"),
    }
    promised = [line.split()[1].split(".") for line in PINNED if line.startswith("attribute")]
    assert {kind for kind, _ in promised} == set(results)
    assert [(kind, name) for kind, name in promised if not hasattr(results[kind], name)] == []


def test_every_to_dict_is_plain_data(with_motors):
    lift = select(with_motors, example("lift", motor="any", dwell="0.50 s"), top=1)
    nothing = select(with_motors, example("lift", mass=400))
    system = select(with_motors, example("pick-and-place", dwell="0.10 s"), top=1)
    quote = selector.validate(EXAMPLES / "quote.csv", prices=PRICES)
    best = lift.configurations[0]
    parts = (
        best,
        best.parts[0],
        best.checks[0],
        lift.rejected[0],
        nothing.relaxations[0],
        *quote.findings,
        *quote.items,
    )
    for result in (lift, nothing, system, quote, *parts):
        data = result.to_dict()
        assert yaml.safe_load(yaml.safe_dump(data)) == json.loads(json.dumps(data)) == data


def test_a_line_that_is_not_ours_keeps_its_price():
    [freight] = selector.validate(EXAMPLES / "quote.csv").to_dict()["not_checked"]
    assert (freight["code"], freight["price"]) == ("FREIGHT", "80.00")
