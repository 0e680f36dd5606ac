"""Reads a dense PDF price list of 100 pages, against only parsing its text."""

import io

import pdfplumber

from selector.api import load_setup
from selector.documents.prices.reading import read_price_list
from selector.files.grids import Source
from selector.rendering.pdf import to_pdf
from tests.benchmarks.timing import race, show

PAGES, ROWS = 100, 60


def price_list():
    def page(number):
        rows = "".join(
            f"<tr><td>P{number:03d}-{row:03d}</td><td>A made-up part, number {row}</td><td>{row + 10},50</td></tr>"
            for row in range(ROWS)
        )
        return f"<table width=500><tr><td>Code</td><td>Description</td><td>Price</td></tr>{rows}</table>"

    pages = "<div style='break-before: page'></div>".join(map(page, range(PAGES)))
    return to_pdf(f"<style>td {{ font-size: 7pt; padding: 0 }}</style>{pages}")


def run(_):
    content, codes = price_list(), load_setup().catalogue.codes

    def parse():
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            for page in pdf.pages:
                assert page.extract_text()
                page.close()

    def read():
        assert len(read_price_list(Source("prices.pdf", content), codes).rows) == PAGES * ROWS

    show(race({"pdfplumber's text": parse, "our price list": read}, 1), "pdfplumber's text")
