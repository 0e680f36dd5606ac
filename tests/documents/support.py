"""Sample files, order codes and helpers that the tests of reading documents share."""

from pathlib import Path

from tests.support import run

SAMPLES = Path(__file__).with_name("samples")
PRICE_LIST = SAMPLES / "list.csv"
LIFT = SAMPLES / "lift.toml"

AXIS = "5ES065BS10P0750AS1"
KIT = "AM-5E-65-0400"
CLAMP = "BGS-5E-M5"
QUOTE_WITH_UNKNOWN_COLUMN = f"Code;Qty;Zorp\n{AXIS};1;1252,50\n{KIT};2;289,00"


def validate_file(path, *options):
    """Run `validate` on the file against the sample price list, with JSON output."""
    return run("validate", path, "--prices", PRICE_LIST, "--format", "json", *options)


def validate_content(write, content, *options, name="quote.csv"):
    """Save the content with the `write` fixture, and run `validate_file` on it."""
    return validate_file(write(name, content), *options)


def list_errors(result):
    """Return the code and rule of each error that a run of `validate` found. The run must have given a verdict."""
    assert result.status < 2, result.err
    findings = result.json["findings"]
    return [(finding["code"], finding["rule"]) for finding in findings if finding["severity"] == "error"]


def list_catalogue_lines(result):
    """Return the code, quantity and price of each line that has a list price, from a run of `validate`."""
    return [(line["code"], line["quantity"], line["price"]) for line in result.json["lines"] if line["list_price"]]


def list_ordered_lines(result):
    """Return the same as `list_catalogue_lines`, without the options. The run must have given a verdict."""
    assert result.status < 2, result.err
    lines = (line for line in result.json["lines"] if line["list_price"] and line["status"] != "not ordered")
    return [(line["code"], line["quantity"], line["price"]) for line in lines]
