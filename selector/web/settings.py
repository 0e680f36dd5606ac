"""What the server is started with, and its limits."""

import ipaddress
from pathlib import Path

from pydantic import BaseModel, ConfigDict

MAX_BODY_BYTES = 5_000_000
MAX_UPLOAD_BYTES = 2_000_000
MAX_JSON_BYTES = 3_000_000
MAX_QUOTE_LINES = 2000
MAX_CORRECTIONS = 200
MAX_PDF_AXES = 200
MAX_RESULTS = 1000
MAX_SECONDS = 30
MAX_WAITING = 32


class Settings(BaseModel):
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
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
