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

_FONTS = {400: "Roboto", 500: "RobotoMedium", 700: "RobotoBold"}

# The engines keep font caches that are not made for several threads, so one thread does all the work.
_TYPESETTER = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdf")
_LOADING = threading.Lock()

_GET_PANGO = {
    "darwin": "brew install pango",
    "linux": "Debian: apt install libpangoft2-1.0-0 libharfbuzz-subset0; Alpine: apk add pango harfbuzz-subset",
    "win32": "from MSYS2, with its bin folder named in WEASYPRINT_DLL_DIRECTORIES",
}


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
    pango = f"the Pango library ({_GET_PANGO.get(sys.platform, 'from the system packages')})"
    try:
        with redirect_stdout(io.StringIO()):
            importlib.import_module("weasyprint")
    except ImportError:
        missing = f"WeasyPrint (pip install weasyprint) and {pango}"
    except (OSError, AttributeError):  # cffi raises the second for a function that an old Pango lacks
        missing = pango
    else:
        return with_weasyprint
    raise InputError(
        f"no PDF engine runs on this machine. Install {missing}. "
        "Or ask for the report as HTML, which any browser can print to PDF."
    )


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
