"""Converts HTML to PDF with plutoprint, or else WeasyPrint. The font is bundled, and nothing is fetched."""

import base64
import importlib
import io
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout, suppress
from functools import cache
from pathlib import Path
from typing import Any

import font_roboto

from selector.errors import InputError
from selector.i18n.messages import Message

_FONT_BY_WEIGHT = {400: "Roboto", 500: "RobotoMedium", 700: "RobotoBold"}

# The engines keep font caches that are not made for several threads, so one thread does all the work.
_TYPESETTER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdf")
_LOADING_LOCK = threading.Lock()
_PANGO_ADVICE_IDS = {platform: f"admin_report.pango_{platform}" for platform in ("darwin", "linux", "win32")}


@cache
def font_urls() -> dict[int, str]:
    """Return the bundled fonts as data URLs, by CSS weight.

    They go into the page itself, because plutoprint would free a fetched font after Python has ended, and crash.
    """
    urls = {}
    for weight, name in _FONT_BY_WEIGHT.items():
        content = Path(font_roboto.font_files[name]).read_bytes()
        urls[weight] = f"data:font/ttf;base64,{base64.b64encode(content).decode()}"
    return urls


def _fetch_nothing(url: str) -> bytes:
    """Answer an engine's request for any address, of a file or on the network, with no content."""
    return b""


def require_engine() -> Callable[[str], bytes]:
    """Return the converter of the first PDF engine that loads, or raise an InputError that says what to install."""
    # WeasyPrint prints advice of its own when Pango is missing. The lock keeps two threads from swapping stdout.
    with _LOADING_LOCK:
        return _load_engine()


@cache
def _load_engine() -> Callable[[str], bytes]:
    """Import plutoprint, or else WeasyPrint, and return its converter. The caller must hold the lock."""
    with suppress(ImportError, OSError):
        importlib.import_module("plutoprint")
        return convert_with_plutoprint
    pango = Message(_PANGO_ADVICE_IDS.get(sys.platform, "admin_report.pango"))
    try:
        with redirect_stdout(io.StringIO()):
            importlib.import_module("weasyprint")
    except ImportError:
        missing = Message("admin_report.weasyprint", pango=pango)
    except (OSError, AttributeError):  # cffi raises the second for a function that an old Pango lacks
        missing = pango
    else:
        return convert_with_weasyprint
    raise InputError(Message("admin_report.no_pdf_engine", missing=missing))


def to_pdf(html: str) -> bytes:
    """Convert an HTML document to PDF on the one typesetting thread, and wait for the result."""
    return _TYPESETTER.submit(require_engine(), html).result()


def convert_with_plutoprint(html: str) -> bytes:
    """Convert an HTML document to PDF with plutoprint."""
    import plutoprint

    class EmptyResourceFetcher(plutoprint.ResourceFetcher):
        """A fetcher that gives no content for any address."""

        def fetch_url(self, url: str) -> plutoprint.ResourceData:
            return plutoprint.ResourceData(_fetch_nothing(url))

    book = plutoprint.Book()
    book.custom_resource_fetcher = EmptyResourceFetcher()
    book.load_html(html)
    output = io.BytesIO()
    book.write_to_pdf_stream(output)
    return output.getvalue()


def convert_with_weasyprint(html: str) -> bytes:
    """Convert an HTML document to PDF with WeasyPrint, which serves the platforms where plutoprint has no wheel."""
    from weasyprint import HTML
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class DataUrlFetcher(URLFetcher):  # type: ignore[misc]
        """A fetcher that decodes data URLs, and gives no content for any other address."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            return (
                super().fetch(url, headers) if url.startswith("data:") else URLFetcherResponse(url, _fetch_nothing(url))
            )

    return bytes(HTML(string=html, url_fetcher=DataUrlFetcher()).write_pdf(font_config=FontConfiguration()))


def page_count(pdf: bytes) -> int:
    import pdfplumber

    with pdfplumber.open(io.BytesIO(pdf)) as document:
        return len(document.pages)
