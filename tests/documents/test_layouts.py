"""However a quote is laid out, its reading is right or refused, and never different."""

import json
from collections import Counter
from pathlib import Path

import pytest

from selector import InputError
from selector.documents.price_files import read_price_list
from selector.documents.quotes import read_quote
from selector.files.grids import Source
from tests.documents.layouts import OURS, laid_out


def outcome(catalogue, seed):
    name, content, is_known = laid_out(seed)
    try:
        quote = read_quote(Source(name, content), catalogue)
    except InputError:
        return is_known, "refused"
    lines = [(each.code, each.quantity, each.price and f"{each.price:.2f}") for each in quote.lines if each.is_ours]
    return is_known, "refused" if quote.unread_amounts else "right" if lines == OURS else f"seed {seed}: {lines}"


def test_each_reading_is_right_or_refused(setup):
    found = Counter(outcome(setup.catalogue, seed) for seed in range(150))
    assert {result for _, result in found} == {"right", "refused"}
    assert found[True, "refused"] <= 0.03 * found[True, "right"]
    assert found[False, "right"] > 15


MADE_APART = Path(__file__).with_name("made_apart")
EXPECTED = json.loads((MADE_APART / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_documents_made_without_sight_of_the_reader(setup, name):
    source, codes = Source.from_file(MADE_APART / name), setup.catalogue.codes
    if "lines" in EXPECTED[name]:
        quote = read_quote(source, setup.catalogue)
        ours = [each for each in quote.lines if each.is_ours]
        found = [[codes.decode(each.code).code, each.quantity or 1, f"{each.price:.2f}"] for each in ours]
        assert (found, quote.unread_amounts, [each.faults for each in ours if each.faults]) == (
            EXPECTED[name]["lines"],
            (),
            [],
        )
    else:
        prices, wanted = read_price_list(source, codes), EXPECTED[name]["prices"]
        assert [
            [code, count, f"{prices.unit_price(codes.decode(code), count):.2f}"] for code, count, _ in wanted
        ] == wanted
