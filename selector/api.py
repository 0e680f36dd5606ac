"""The two things that the product does, for Python programs and for the command line."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from selector.application.reading import apply_changes, read_job
from selector.catalog.model.families import Family
from selector.catalog.store.store import Store, open_store
from selector.errors import InputError
from selector.files.column_choices import ColumnChoices, GivenColumns
from selector.files.formats.toml_json import read_document
from selector.files.grids import DOCUMENT_SUFFIXES, Source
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

File = str | os.PathLike[str]
Given = File | Mapping[str, Any] | None


def select(
    application: Given = None,
    *,
    rank: Rank = "margin",
    top: int | None = None,
    all: bool = False,
    count: bool = True,
    strict: bool = False,
    prices: File | None = None,
    rules: File | Iterable[File] = (),
    database: File | None = None,
    columns: GivenColumns = None,
    **keys: Any,
) -> Selection:
    """Every compliant configuration for an application: a TOML or JSON file, a mapping, keywords, or a mix.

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
    application: Given, keys: Mapping[str, Any], setup: Setup, *, rank: Rank, top: int | None, every: bool, count: bool
) -> Selection:
    stated = _stated(application, keys)
    try:
        return Selection(setup, read_job(stated, setup.catalogue), rank=rank, top=top, every=every, count=count)
    except InputError as error:
        raise _placed(error, application, (*keys, "rank", "top")) from None


def validate(
    quote: File | Sequence[str],
    application: Given = None,
    *,
    strict: bool = False,
    prices: File | None = None,
    rules: File | Iterable[File] = (),
    database: File | None = None,
    columns: GivenColumns = None,
    **keys: Any,
) -> "Validation":
    """All findings about a quote's file or a list of order codes. With an application, the loads are checked too."""
    sources = {
        "strict": strict,
        "prices": prices,
        "rules": rules,
        "database": database,
        "choices": ColumnChoices(columns),
    }
    validation = validate_with(quote, application, keys, sources)
    warn_about_unused_translations(validation.setup)
    return validation


def validate_with(
    quote: File | Sequence[str], application: Given, keys: Mapping[str, Any], sources: Mapping[str, Any]
) -> "Validation":
    """`sources` are the arguments of `load_setup`. A column's meaning goes to the quote, or else to the price list."""
    from selector.documents.quotes.reading import read_quote
    from selector.documents.quotes.typed_codes import read_typed_quote
    from selector.quoting.validation import Validation

    stated = _stated(application, {})
    if application is not None and not stated:
        raise _placed(InputError(Message("admin_call.no_keys")), application, ())
    database, choices = sources["database"], sources["choices"]
    catalogue = open_store(os.fspath(database) if database else None).catalogue()
    if isinstance(quote, os.PathLike) or (isinstance(quote, str) and names_a_file(quote)):
        read = read_quote(Source.from_file(Path(quote)), catalogue, choices=choices)
    else:
        read = read_typed_quote([quote] if isinstance(quote, str) else [str(code) for code in quote], catalogue)
    left = choices.unused()
    setup = load_setup(**{**sources, "choices": left})
    left.refuse_unused()
    try:
        return Validation(setup, read, stated, keys)
    except InputError as error:
        raise _placed(error, application, keys) from None


def names_a_file(word: str) -> bool:
    # Path.exists raises on a name that is too long, where this says no.
    return word.lower().endswith(DOCUMENT_SUFFIXES) or os.path.exists(word)  # noqa: PTH110


def names_a_price_file(word: str) -> bool:
    """As opposed to a stored list, which a folder of the same name must not hide."""
    return names_a_file(word) and not os.path.isdir(word)  # noqa: PTH112


def load_setup(
    *,
    strict: bool = False,
    prices: File | None = None,
    rules: File | Iterable[File] = (),
    database: File | None = None,
    choices: ColumnChoices | None = None,
) -> Setup:
    files = [rules] if isinstance(rules, str | os.PathLike) else rules
    book = bundled_rules().with_files(map(Path, files))
    store = open_store(os.fspath(database) if database else None)
    return setup_for(store, book, prices, strict=strict, choices=choices)


def setup_for(
    store: Store, book: RuleBook, prices: File | None, *, strict: bool, choices: ColumnChoices | None = None
) -> Setup:
    if prices is None or (isinstance(prices, str) and not names_a_price_file(prices)):
        catalogue, price_list = store.catalogue_and_prices(prices)
    else:
        from selector.documents.prices.reading import read_price_list

        catalogue = store.catalogue()
        price_list = read_price_list(Source.from_file(Path(prices)), catalogue.codes, choices=choices)
    book.check_names(catalogue)
    return Setup(catalogue, book, price_list, strict)


def import_catalogue(store: Store, paths: Sequence[Path], *, dry_run: bool = False) -> "ImportReport":
    from selector.catalog.importing.importer import apply_import

    def figures_checked(family: Family, folder: str) -> set[str]:
        return {field for rule in bundled_rules().for_family(family, folder) for _, field in rule.fields}

    return apply_import(store, paths, figures_checked, dry_run=dry_run)


def _stated(application: Given, keys: Mapping[str, Any]) -> dict[str, Any]:
    if application is None or isinstance(application, Mapping):
        document = application or {}
    elif isinstance(application, str | os.PathLike):
        document = read_document(Path(application))
    else:
        raise InputError(Message("admin_call.not_an_application"), field="application")
    try:
        return apply_changes(apply_changes({}, document), keys)
    except InputError as error:
        raise _placed(error, application, keys) from None


def _placed(error: InputError, application: object, given_otherwise: Iterable[str]) -> InputError:
    """Names the application's file, unless the faults are all in keys that came from elsewhere."""
    elsewhere = set(map(key_form, given_otherwise))
    is_in_file = any(key_form(problem.field) not in elsewhere for problem in error.problems)
    return (
        error.with_default_source(os.fspath(application))
        if is_in_file and isinstance(application, str | os.PathLike)
        else error
    )
