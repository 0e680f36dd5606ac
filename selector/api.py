"""The functions `select` and `validate`, and the steps that the command line and the server share with them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from selector.application.reading import apply_changes, read_job
from selector.catalog.model.families import Family
from selector.catalog.store.store import Store, open_store
from selector.errors import InputError
from selector.files.column_choices import ColumnChoices, GivenColumns
from selector.files.formats.toml_json import read_document
from selector.files.suffixes import DOCUMENT_SUFFIXES
from selector.i18n.messages import Message
from selector.i18n.text import key_form
from selector.i18n.unused_translations import warn_about_unused_translations
from selector.rulebook.book import RuleBook, bundled_rules
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank
from selector.selection import Selection

if TYPE_CHECKING:
    from selector.catalog.importing.importer import ImportReport
    from selector.quoting.validation import Validation

FilePath = str | os.PathLike[str]
ApplicationInput = FilePath | Mapping[str, Any] | None
"""An application as a caller gives it: a TOML or JSON file, a mapping of keys, or nothing."""


class SetupArguments(TypedDict):
    """The arguments of `load_setup`, for callers that pass them on together."""

    strict: bool
    prices: FilePath | None
    rules: FilePath | Iterable[FilePath]
    database: FilePath | None
    choices: ColumnChoices


def select(
    application: ApplicationInput = None,
    *,
    rank: Rank = "margin",
    top: int | None = None,
    all: bool = False,
    count: bool = True,
    strict: bool = False,
    prices: FilePath | None = None,
    rules: FilePath | Iterable[FilePath] = (),
    database: FilePath | None = None,
    columns: GivenColumns = None,
    **keys: Any,
) -> Selection:
    """Find every compliant configuration for an application: a TOML or JSON file, a mapping, keywords, or a mix.

    `prices` is a file or the name of a stored list; without it, the list imported last is used.
    `count=False` leaves `total` as None, since counting systems can take minutes.
    Raises InputError for input that cannot be used, and StoreError when the database cannot.
    """
    choices = ColumnChoices(columns)
    setup = load_setup(strict=strict, prices=prices, rules=rules, database=database, choices=choices)
    choices.refuse_unused()
    warn_about_unused_translations(setup)
    return select_with(application, keys, setup, rank=rank, top=top, every=all, count=count)


def select_with(
    application: ApplicationInput,
    keys: Mapping[str, Any],
    setup: Setup,
    *,
    rank: Rank,
    top: int | None,
    every: bool,
    count: bool,
) -> Selection:
    """Do what `select` does, with a setup that is already loaded. `keys` override those of the application."""
    stated = _read_application_keys(application, keys)
    try:
        return Selection(setup, read_job(stated, setup.catalogue), rank=rank, top=top, every=every, count=count)
    except InputError as error:
        raise _add_file_name(error, application, (*keys, "rank", "top")) from None


def validate(
    quote: FilePath | Sequence[str],
    application: ApplicationInput = None,
    *,
    strict: bool = False,
    prices: FilePath | None = None,
    rules: FilePath | Iterable[FilePath] = (),
    database: FilePath | None = None,
    columns: GivenColumns = None,
    **keys: Any,
) -> "Validation":
    """Check a quote's file or a list of order codes, and return all findings.

    The loads are checked too if an application is given, as a file, a mapping or keywords.
    """
    setup_arguments = SetupArguments(
        strict=strict, prices=prices, rules=rules, database=database, choices=ColumnChoices(columns)
    )
    validation = validate_with(quote, application, keys, setup_arguments)
    warn_about_unused_translations(validation.setup)
    return validation


def validate_with(
    quote: FilePath | Sequence[str],
    application: ApplicationInput,
    keys: Mapping[str, Any],
    setup_arguments: SetupArguments,
) -> "Validation":
    """Read a quote, load the setup and validate the quote. `keys` override those of the application.

    The user's column choices are tried on the quote first, and those that are left over on the price list.
    """
    from selector.documents.quotes.reading import read_quote
    from selector.documents.quotes.typed_codes import read_typed_quote
    from selector.files.grids import Source
    from selector.quoting.validation import Validation

    stated = _read_application_keys(application, {})
    if application is not None and not stated:
        raise _add_file_name(InputError(Message("admin_call.no_keys")), application, ())
    choices = setup_arguments["choices"]
    catalogue = _open_database(setup_arguments["database"]).catalogue()
    if isinstance(quote, os.PathLike) or (isinstance(quote, str) and looks_like_file(quote)):
        parsed_quote = read_quote(Source.from_file(Path(quote)), catalogue, choices=choices)
    else:
        codes = [quote] if isinstance(quote, str) else [str(code) for code in quote]
        parsed_quote = read_typed_quote(codes, catalogue)
    remaining_choices = choices.unused()
    setup_arguments = {**setup_arguments, "choices": remaining_choices}
    setup = load_setup(**setup_arguments)
    remaining_choices.refuse_unused()
    try:
        return Validation(setup, parsed_quote, stated, keys)
    except InputError as error:
        raise _add_file_name(error, application, keys) from None


def looks_like_file(argument: str) -> bool:
    """Tell whether an argument has a document's suffix or is an existing path, and so is not an order code."""
    # Path.exists raises on a name that is too long, where os.path.exists returns False.
    return argument.lower().endswith(DOCUMENT_SUFFIXES) or os.path.exists(argument)  # noqa: PTH110


def looks_like_price_file(argument: str) -> bool:
    """Tell whether an argument names a file and not a stored price list. A folder must not hide a list of its name."""
    return looks_like_file(argument) and not os.path.isdir(argument)  # noqa: PTH112


def load_setup(
    *,
    strict: bool = False,
    prices: FilePath | None = None,
    rules: FilePath | Iterable[FilePath] = (),
    database: FilePath | None = None,
    choices: ColumnChoices | None = None,
) -> Setup:
    """Load the catalogue, the price list and the rule book, to which `rules` adds a company's own files.

    `prices` is a file or a stored list's name, and None means the list imported last. `choices` apply to that file.
    """
    rule_files = [rules] if isinstance(rules, str | os.PathLike) else rules
    book = bundled_rules().with_files(map(Path, rule_files))
    return setup_from_store(_open_database(database), book, prices, strict=strict, choices=choices)


def setup_from_store(
    store: Store, book: RuleBook, prices: FilePath | None, *, strict: bool, choices: ColumnChoices | None = None
) -> Setup:
    """Build a setup from an open store and a rule book. `prices` is a file, a stored list's name, or None for the last.

    Raises InputError if the rules name something that the catalogue does not have.
    """
    if prices is None or (isinstance(prices, str) and not looks_like_price_file(prices)):
        catalogue, price_list = store.catalogue_and_prices(prices)
    else:
        from selector.documents.prices.reading import read_price_list
        from selector.files.grids import Source

        catalogue = store.catalogue()
        price_list = read_price_list(Source.from_file(Path(prices)), catalogue.codes, choices=choices)
    book.check_names(catalogue)
    return Setup(catalogue, book, price_list, strict)


def import_catalogue(store: Store, paths: Sequence[Path], *, dry_run: bool = False) -> "ImportReport":
    """Import tables or families' folders into the store, and report the changes. A dry run only reports them."""
    from selector.catalog.importing.importer import apply_import

    def fields_checked_by_rules(family: Family, folder: str) -> set[str]:
        """Return the names of the catalogue fields that a family's rules read."""
        return {field for rule in bundled_rules().for_family(family, folder) for _, field in rule.fields}

    return apply_import(store, paths, fields_checked_by_rules, dry_run=dry_run)


def _open_database(database: FilePath | None) -> Store:
    """Open the store at a SQLite path or a database URL. None stands for the default database."""
    return open_store(os.fspath(database) if database else None)


def _read_application_keys(application: ApplicationInput, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keys of an application's file or mapping, with the overrides applied. Values are not parsed yet."""
    if application is None or isinstance(application, Mapping):
        document = application or {}
    elif isinstance(application, str | os.PathLike):
        document = read_document(Path(application))
    else:
        raise InputError(Message("admin_call.not_an_application"), field="application")
    try:
        return apply_changes(apply_changes({}, document), overrides)
    except InputError as error:
        raise _add_file_name(error, application, overrides) from None


def _add_file_name(error: InputError, application: ApplicationInput, keys_from_elsewhere: Iterable[str]) -> InputError:
    """Return the error with the application's file as its source, unless all its faults are in keys from elsewhere."""
    other_keys = set(map(key_form, keys_from_elsewhere))
    is_in_file = any(key_form(problem.field) not in other_keys for problem in error.problems)
    if is_in_file and isinstance(application, str | os.PathLike):
        return error.with_default_source(os.fspath(application))
    return error
