"""HTML to PDF, with the bundled font and nothing else fetched."""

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

_FONTS = {400: "Roboto", 500: "RobotoMedium", 700: "RobotoBold"}

# The engines keep font caches that are not made for several threads, so one thread does all the work.
_TYPESETTER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdf")
_LOADING = threading.Lock()
_GET_PANGO = {platform: f"admin_report.pango_{platform}" for platform in ("darwin", "linux", "win32")}


@cache
def font_urls() -> dict[int, str]:
    """By weight. They go into the page: plutoprint would free a fetched font after Python has ended, and crash."""
    contents = {weight: Path(font_roboto.font_files[name]).read_bytes() for weight, name in _FONTS.items()}
    return {weight: f"data:font/ttf;base64,{base64.b64encode(each).decode()}" for weight, each in contents.items()}


def _fetch(url: str) -> bytes:
    """Any address, of a file or on the network, gives nothing."""
    return b""


def require_engine() -> Callable[[str], bytes]:
    """The first engine that loads on this machine. Without one, an `InputError` says what to install."""
    # WeasyPrint prints advice of its own when Pango is missing. The lock keeps two threads from swapping stdout.
    with _LOADING:
        return _load_engine()


@cache
def _load_engine() -> Callable[[str], bytes]:
    with suppress(ImportError, OSError):
        importlib.import_module("plutoprint")
        return with_plutoprint
    pango = Message(_GET_PANGO.get(sys.platform, "admin_report.pango"))
    try:
        with redirect_stdout(io.StringIO()):
            importlib.import_module("weasyprint")
    except ImportError:
        missing = Message("admin_report.weasyprint", pango=pango)
    except (OSError, AttributeError):  # cffi raises the second for a function that an old Pango lacks
        missing = pango
    else:
        return with_weasyprint
    raise InputError(Message("admin_report.no_pdf_engine", missing=missing))


def to_pdf(html: str) -> bytes:
    return _TYPESETTER.submit(require_engine(), html).result()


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


def page_count(pdf: bytes) -> int:
    import io

    import pdfplumber

    with pdfplumber.open(io.BytesIO(pdf)) as opened:
        return len(opened.pages)
