"""Parses the name of a database, which is a file's path or a URL. It may hold a password, so no error repeats it."""

import re
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError

from selector.errors import StoreError
from selector.i18n.messages import Message

_EXAMPLE_URL = "postgresql://user:password@host/name"
_PASSWORD_SETTING = re.compile(r"(password|pwd)\s*=", re.IGNORECASE)
_MANGLED_URL = re.compile(
    r"""
      \b postgres(ql)? (\+\w+)? : [/\\]  # a scheme with only one slash, or a backslash
    | ^ // [^/]* : .* @                  # a user and password without a scheme
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_EXPLICIT_PATH = re.compile(
    r"""
      [/\\~]        # from the root or the home folder
    | \.\.? [/\\]   # from the current folder or its parent
    | [a-z]: [/\\]  # from a Windows drive
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SERVER_SETTINGS = re.compile(
    r"""
      (^|[\s;'"]) (host|hostaddr|port|dbname|user|service|sslmode|passfile|server|database) \s* =  # key=value
    | ^\W* (jdbc|postgres|postgresql|sqlite) (\+\w+)? :  # a known scheme
    | ^\W* [\w+]{2,} : [/\\]                             # any scheme; a single letter is a Windows drive
    | : .* @                                             # user:password@host
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_URL_WITH_OPTIONS = re.compile(
    r"""
    ([^/]*@)?              # the login
    (\[[^]]*\]|[^:/?@]*)   # an IPv6 address in brackets, or a host
    (:\d*)?                # the port
    (/[^?]*)?              # the database
    \?\w+=                 # the first option
    """,
    re.VERBOSE,
)


def default_database_file() -> Path:
    """Return the SQLite file in the user's data folder, which is used when no database is named."""
    from platformdirs import user_data_path

    return user_data_path("axis-selector", appauthor=False).absolute() / "catalogue.db"


def parse_database_name(name: str) -> sa.URL:
    """Convert a path or URL into the URL of a SQLite file or a PostgreSQL database. Raise StoreError for any other."""
    url = _parse_url(name) if "://" in name else _parse_path(name)
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:") or url.host:
        raise StoreError(Message("admin_database.other_kind"))
    return url.set(drivername="sqlite", database=str(Path(url.database or "").expanduser().absolute()))


def display_name(url: sa.URL) -> str:
    """Return a database's name for messages: its path, or its URL without the password and the options.

    The options are left out because they may hold a password too.
    """
    return str(url.database) if url.drivername == "sqlite" else str(url.set(drivername="postgresql", query={}))


def _parse_path(name: str) -> sa.URL:
    """Return the URL of a SQLite file. Raise StoreError if the name looks like server settings or a mistyped URL."""
    resembles_settings = _SERVER_SETTINGS.search(name) and not _EXPLICIT_PATH.match(name)
    if resembles_settings or _PASSWORD_SETTING.search(name) or _MANGLED_URL.search(name):
        raise StoreError(Message("admin_database.not_a_path", example=_EXAMPLE_URL))
    return sa.URL.create("sqlite", database=name)


def _parse_url(name: str) -> sa.URL:
    """Parse a database's URL. Raise StoreError if it is malformed, or has a password in a part that may be printed."""
    scheme, _, address = name.partition("://")
    unreadable = StoreError(Message("admin_database.unreadable_url", example=_EXAMPLE_URL))
    try:
        if scheme.partition("+")[0] == "sqlite":
            return sa.make_url(name)
        url = sa.make_url(f"{scheme}://{_escape_password(address)}")
    except (ArgumentError, ValueError):
        raise unreadable from None
    # After a wrong separator, a password lands in a part that we or the driver would print.
    options = [value for key, value in url.query.items() if "password" not in key]
    if any(_PASSWORD_SETTING.search(str(part)) for part in (url.username, url.host, url.database, *options)):
        raise unreadable
    return url


def _escape_password(address: str) -> str:
    """Percent-encode the password in the part of a URL after "://". Raise StoreError if its end is ambiguous.

    SQLAlchemy ends a password at its first @, and takes the remainder for the host. We end it at the last.
    """
    login, _, location = address.rpartition("@")
    user, colon, password = login.partition(":")
    if not colon and "?" not in user.partition("/")[0]:
        return address
    # The last @ may belong to a path or an option instead. A wrong guess would print a piece of the password, or send
    # it to the wrong host.
    user_has_path = "/" in user or "?" in user
    password_has_location = re.search("@.*[/?]", password, re.DOTALL)
    if user_has_path or password_has_location or _URL_WITH_OPTIONS.match(login):
        raise StoreError(Message("admin_database.password_without_end", example=_EXAMPLE_URL))
    return f"{user}:{quote(password, safe='%')}@{location}"
