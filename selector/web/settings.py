"""The server's settings, and the limits that it puts on requests."""

import ipaddress
from pathlib import Path

from pydantic import BaseModel, ConfigDict

MEGABYTE = 1_000_000
MAX_BODY_BYTES = 5 * MEGABYTE
MAX_UPLOAD_BYTES = 2 * MEGABYTE
MAX_JSON_BYTES = 3 * MEGABYTE
MAX_QUOTE_LINES = 2000
MAX_CORRECTIONS = 200
"""The most lines that a quote may have if the page is to offer them for correction."""
MAX_PDF_AXES = 200
"""The most axes that a quote's report may have as a PDF."""
MAX_RESULTS = 1000
"""The most configurations that `top` or `all` may ask of the API."""
MAX_SECONDS = 30
"""The time that one request may work for, not counting its wait in the queue."""
MAX_WAITING = 32
"""The most heavy requests that may wait for a thread."""


class Settings(BaseModel):
    """The options of `axis-selector serve` that every worker process needs."""

    model_config = ConfigDict(frozen=True)

    host: str = "127.0.0.1"
    token: str | None = None
    database: str | None = None
    prices: str | None = None
    rules: tuple[Path, ...] = ()
    company: str | None = None
    logo: Path | None = None
    templates: Path | None = None
    paper: str = "a4"
    language: str = "en"
    root_path: str = ""
    """The sub-path under which a proxy shows the site."""


def is_loopback(host: str) -> bool:
    """Tell whether a host is "localhost" or a loopback address, which only this machine can reach."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
