"""However a quote is laid out, it is read correctly or refused, and never misread."""

import json
from collections import Counter
from pathlib import Path

import pytest

from selector import InputError
from selector.documents.prices.reading import read_price_list
from selector.documents.quotes.reading import read_quote
from selector.files.grids import Source
from tests.documents.tabular_quotes import OUR_LINES, make_tabular_quote

INDEPENDENT_DOCUMENTS = Path(__file__).with_name("made_apart")
EXPECTED_READINGS = json.loads((INDEPENDENT_DOCUMENTS / "expected.json").read_text(encoding="utf-8"))


def judge_reading(catalogue, generated):
    """Read a generated quote, and return "right", "refused", or a text that shows the lines as they were misread."""
    try:
        quote = read_quote(Source(generated.name, generated.content), catalogue)
    except InputError:
        return "refused"
    if quote.unread_amounts:
        return "refused"
    lines = [(line.code, line.quantity, line.price and f"{line.price:.2f}") for line in quote.lines if line.is_ours]
    return "right" if lines == OUR_LINES else f"seed {generated.seed}: {lines}"


def test_each_reading_is_right_or_refused(setup):
    with_real_headings = Counter()
    with_nonsense_headings = Counter()
    for seed in range(150):
        generated = make_tabular_quote(seed)
        outcomes = with_real_headings if generated.has_real_headings else with_nonsense_headings
        outcomes[judge_reading(setup.catalogue, generated)] += 1
    assert {*with_real_headings, *with_nonsense_headings} == {"right", "refused"}
    assert with_real_headings["refused"] <= 0.03 * with_real_headings["right"]
    assert with_nonsense_headings["right"] > 15


@pytest.mark.parametrize("name", EXPECTED_READINGS)
def test_documents_made_without_sight_of_the_reader(setup, name):
    source = Source.from_file(INDEPENDENT_DOCUMENTS / name)
    codes = setup.catalogue.codes
    expected = EXPECTED_READINGS[name]
    if "lines" in expected:
        quote = read_quote(source, setup.catalogue)
        our_lines = [line for line in quote.lines if line.is_ours]
        read = [[codes.decode(line.code).code, line.quantity or 1, f"{line.price:.2f}"] for line in our_lines]
        assert read == expected["lines"]
        assert quote.unread_amounts == ()
        assert [line.faults for line in our_lines if line.faults] == []
    else:
        prices = read_price_list(source, codes)
        for code, quantity, price in expected["prices"]:
            assert f"{prices.unit_price(codes.decode(code), quantity):.2f}" == price, (code, quantity)
