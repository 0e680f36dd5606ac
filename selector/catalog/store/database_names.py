"""Reads the name of a database: a file's path, or a URL. It may hold a password, so no refusal repeats it."""

import re
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError

from selector.errors import StoreError
from selector.i18n.messages import Message

_EXAMPLE = "postgresql://user:password@host/name"
_PASSWORD_SETTING = re.compile(r"(password|pwd)\s*=", re.I)
_MANGLED_URL = re.compile(r"\bpostgres(ql)?(\+\w+)?:[/\\]|^//[^/]*:.*@", re.I | re.S)
_PLAINLY_A_PATH = re.compile(r"[/\\~]|\.\.?[/\\]|[a-z]:[/\\]", re.I)
_MEANT_FOR_A_SERVER = re.compile(
    r"""
      (^|[\s;'"]) (host|hostaddr|port|dbname|user|service|sslmode|passfile|server|database) \s* =
    | ^\W* (jdbc|postgres|postgresql|sqlite) (\+\w+)? :
    | ^\W* [\w+]{2,} : [/\\]  # a single letter is a Windows drive
    | : .* @
    """,
    re.I | re.S | re.X,
)
_URL_WITH_OPTIONS = re.compile(r"([^/]*@)?(\[[^]]*\]|[^:/?@]*)(:\d*)?(/[^?]*)?\?\w+=")


def default_file() -> Path:
    from platformdirs import user_data_path

    return user_data_path("axis-selector", appauthor=False).absolute() / "catalogue.db"


def read_name(name: str) -> sa.URL:
    url = _read_url(name) if "://" in name else _read_path(name)
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:") or url.host:
        raise StoreError(Message("admin_database.other_kind"))
    return url.set(drivername="sqlite", database=str(Path(url.database or "").expanduser().absolute()))


def shown_name(url: sa.URL) -> str:
    """Without the password, and without the options, which may hold one too."""
    return str(url.database) if url.drivername == "sqlite" else str(url.set(drivername="postgresql", query={}))


def _read_path(name: str) -> sa.URL:
    if (
        _PASSWORD_SETTING.search(name)
        or _MANGLED_URL.search(name)
        or (_MEANT_FOR_A_SERVER.search(name) and not _PLAINLY_A_PATH.match(name))
    ):
        raise StoreError(Message("admin_database.not_a_path", example=_EXAMPLE))
    return sa.URL.create("sqlite", database=name)


def _read_url(name: str) -> sa.URL:
    scheme, _, rest = name.partition("://")
    unreadable = StoreError(Message("admin_database.unreadable_url", example=_EXAMPLE))
    try:
        if scheme.partition("+")[0] == "sqlite":
            return sa.make_url(name)
        url = sa.make_url(f"{scheme}://{_with_password_escaped(rest)}")
    except (ArgumentError, ValueError):
        raise unreadable from None
    # After a wrong separator, a password lands in a part that we or the driver would print.
    options = [value for key, value in url.query.items() if "password" not in key]
    if any(_PASSWORD_SETTING.search(str(part)) for part in (url.username, url.host, url.database, *options)):
        raise unreadable
    return url


def _with_password_escaped(address: str) -> str:
    """SQLAlchemy ends a password at its first @, and takes the remainder for the host. We end it at the last."""
    login, _, place = address.rpartition("@")
    user, colon, password = login.partition(":")
    if not colon and "?" not in user.partition("/")[0]:
        return address
    # A wrong guess would print a piece of the password, or send it to the wrong host.
    if re.search("[/?]", user) or re.search("@.*[/?]", password, re.S) or _URL_WITH_OPTIONS.match(login):
        raise StoreError(Message("admin_database.password_without_end", example=_EXAMPLE))
    return f"{user}:{quote(password, safe='%')}@{place}"
