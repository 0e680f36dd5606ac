"""Fuzz tests: any input gives a result or one of our own errors. HYPOTHESIS_PROFILE=long runs them for longer."""

import contextlib
import json

from hypothesis import given
from hypothesis import strategies as st

from selector import InputError
from selector.application.keys import Application
from selector.application.reading import apply_changes
from selector.catalog.importing.table_reader import TableReader
from selector.catalog.model.codes import CodeBook, CodeError
from selector.catalog.model.families import read_family
from selector.catalog.store.store import BUNDLED_DATA
from selector.documents.quotes.reading import read_quote
from selector.files.formats.toml_json import parse_document
from selector.files.grids import Source
from selector.files.text import decode as decode_text
from selector.quoting.batch import Batch
from selector.quoting.validation import Validation
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.rules import COMPARISONS, KINDS
from tests.support import EXAMPLES, example, price_list, select, validate

GANTRY = (
    "5ES080BS16P0800AS1, 5ES080BS00P0800DS1, XY-S80-P65, 5ES065BS10P0500AS1, YZ-65-5V50, 5VS050TBL0300AS1, TR-CG-08"
)
PIECES = ["1", "0", "500", "1e308", "1e-300", ".", ",", " ", "-", "kg", "mm", "m/s", "h", "%", "€", "x", "M4", "٣", "²"]
PIECES += [";", "=", '"', "\n", "\t", "[", "{", "any", "true", "*", "/", "\ud800", "to", "2026", "\x00"]
texts = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=5).map("".join)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.floats(0, 900) | texts
keys = st.sampled_from([*Application.declared(), "distance", "layout", "x", "y.stroke", "z.mass"])
values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3), max_leaves=5
)


@st.composite
def damaged(draw, original):
    """Draw a copy of the bytes in which one to four short stretches are replaced by random bytes or text."""
    content = bytearray(original)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        replacement = st.binary(max_size=3) | texts.map(lambda text: text.encode(errors="replace"))
        content[start : start + draw(st.integers(0, 6))] = draw(replacement)
    return bytes(content)


def first_lines(path, count):
    return b"".join(path.read_bytes().splitlines(keepends=True)[:count])


def assert_is_json(result):
    """Check that a result is not empty and survives strict JSON, which has no NaN and no lone surrogates."""
    assert json.loads(json.dumps(result, allow_nan=False, ensure_ascii=False).encode())


@given(changes=st.dictionaries(keys | texts, values, max_size=2), base=st.sampled_from(["lift", "press-cycle"]))
def test_applications(setup, changes, base):
    with contextlib.suppress(InputError):
        selection = select(setup, apply_changes(example(base), changes), top=1)
        assert_is_json([result.to_dict() for result in (*selection.configurations, *selection.rejected)])


@given(damaged(b"5ES065BS10P0750AS1") | damaged(b"XY-S80-P65-T") | st.binary(max_size=30))
def test_order_codes(setup, typed):
    with contextlib.suppress(CodeError):
        part = setup.catalogue.codes.decode(typed.decode(errors="replace"))
        assert setup.catalogue.codes.decode(part.code) == part


@given(damaged((EXAMPLES / "quote.csv").read_bytes()))
def test_quotes(priced, content):
    with contextlib.suppress(InputError):
        assert_is_json(Validation(priced, read_quote(Source("q", content), priced.catalogue)).to_dict())


@given(damaged(b"code;price;price_per_mm;min_quantity;discount;valid_to\n5VS065TBL****AS1;1.234,5;0,5;1;5%;1.2.2099\n"))
def test_price_lists(setup, content):
    with contextlib.suppress(InputError):
        priced = setup._replace(prices=price_list(setup, content))
        assert select(priced, example("picker"), rank="price").to_dict()["total"] == 6


@given(damaged(first_lines(EXAMPLES / "applications.csv", 3)))
def test_tables_of_applications(setup, content):
    with contextlib.suppress(InputError):
        assert_is_json(
            [outcome.to_dict() for outcome in Batch(Source("a", content), setup, {}, rank="mass").outcomes()]
        )


@given(
    st.sampled_from(["axes", "kits", "curves"]).flatmap(
        lambda name: damaged(first_lines(BUNDLED_DATA / "camozzi-5v" / f"{name}.csv", 2))
    )
)
def test_catalogue_tables(setup, content):
    with contextlib.suppress(InputError):
        assert all(
            entry.line > 1 for entry in TableReader(setup.catalogue.families, {}).read_rows(Source("c", content))
        )


@given(damaged((EXAMPLES / "festo-elgd/family.toml").read_bytes().partition(b"order.\n")[2]))
def test_family_definitions(content):
    with contextlib.suppress(InputError):
        family = read_family(decode_text(content, "f"), "", "f")
        assert CodeBook([family], []).resembles_known_code("Freight") is False


quantity_names = st.sampled_from(sorted(QUANTITIES))
rules = st.fixed_dictionaries(
    {
        "id": st.just("ours"),
        "sentence": st.just("Ours."),
        "demand": quantity_names,
        "comparison": st.sampled_from([*COMPARISONS, "at_least"]),
    },
    optional={"kind": st.sampled_from(KINDS), "applies_to": st.dictionaries(quantity_names, scalars, max_size=1)},
)


@given(
    rule=rules,
    right_side=st.fixed_dictionaries({"capacity": quantity_names})
    | st.fixed_dictionaries({"limit": values | st.floats(-5, 99)}),
)
def test_any_rule_that_is_accepted_can_be_applied(with_motors, rule, right_side):
    with contextlib.suppress(InputError):
        setup = with_motors._replace(rules=with_motors.rules.with_document({"rule": [rule | right_side]}, "r"))
        selection = select(setup, example("lift", temperature=20, protection="IP20", size=65, motor="any"), top=1)
        assert_is_json([result.to_dict() for result in (*selection.configurations, *selection.rejected)])
        assert_is_json(validate(setup, GANTRY, example("xyz-gantry")).to_dict())


@given(damaged((EXAMPLES / "company-rules.toml").read_bytes()))
def test_rule_files(setup, content):
    with contextlib.suppress(InputError):
        book = setup.rules.with_document(parse_document(decode_text(content, "r"), "r"), "r")
        assert len(book.rules) > len(setup.rules.rules)
