"""HTML to PDF, with the bundled font and nothing else fetched."""

import base64
import importlib.util
import io
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import font_roboto

_FONTS = {400: "Roboto", 500: "RobotoMedium", 700: "RobotoBold"}

# The engines keep font caches that are not made for several threads, so one thread does all the work.
_TYPESETTER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdf")


@cache
def font_urls() -> dict[int, str]:
    """By weight. They go into the page: plutoprint would free a fetched font after Python has ended, and crash."""
    contents = {weight: Path(font_roboto.font_files[name]).read_bytes() for weight, name in _FONTS.items()}
    return {weight: f"data:font/ttf;base64,{base64.b64encode(each).decode()}" for weight, each in contents.items()}


def _fetch(url: str) -> bytes:
    """Any address, of a file or on the network, gives nothing."""
    return b""


def to_pdf(html: str) -> bytes:
    engine = with_plutoprint if importlib.util.find_spec("plutoprint") else with_weasyprint
    return _TYPESETTER.submit(engine, html).result()


def with_plutoprint(html: str) -> bytes:
    import plutoprint

    class Fetcher(plutoprint.ResourceFetcher):
        def fetch_url(self, url: str) -> plutoprint.ResourceData:
            return plutoprint.ResourceData(_fetch(url))

    book, output = plutoprint.Book(), io.BytesIO()
    book.custom_resource_fetcher = Fetcher()
    book.load_html(html)
    book.write_to_pdf_stream(output)
    return output.getvalue()


def with_weasyprint(html: str) -> bytes:
    """For the platforms on which plutoprint has no wheel."""
    from weasyprint import HTML
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            return super().fetch(url, headers) if url.startswith("data:") else URLFetcherResponse(url, _fetch(url))

    return bytes(HTML(string=html, url_fetcher=Fetcher()).write_pdf(font_config=FontConfiguration()))
