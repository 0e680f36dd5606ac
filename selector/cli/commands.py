"""Declares the commands and their options for Typer. A command's docstring is its text in --help.

The work is done by other modules, which a command imports only when it runs.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from selector.cli import EXIT_NO, AnswerIsNo, options
from selector.files.column_choices import ColumnChoices
from selector.i18n.languages import use_reader
from selector.version import __version__

if TYPE_CHECKING:
    from selector.api import SetupArguments


def _make_command_group(help: str) -> typer.Typer:
    """Make a group of commands with plain-text help, which it also shows when it is given no arguments."""
    return typer.Typer(
        help=help, no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
    )


app = _make_command_group(
    "Select linear axes, validate quotes and write reports.\n\n"
    "Exit status: 0 something complies or the quote is valid, 1 not so, 2 or more there is no answer."
)
catalog_group = _make_command_group("Show, export and extend the catalogue.")
prices_group = _make_command_group("Store and list your price lists.")


def _setup_arguments(
    strict: bool, prices: str | None, rules: list[Path] | None, database: str | None, columns: list[str] | None
) -> "SetupArguments":
    """Turn the values of the shared options into the arguments of `api.load_setup`."""
    choices = ColumnChoices(columns)
    return {"strict": strict, "prices": prices, "rules": rules or (), "database": database, "choices": choices}


def _print_version(is_requested: bool) -> None:
    """Print the version and exit, if --version was given."""
    if is_requested:
        print(f"axis-selector {__version__}")
        raise typer.Exit


@app.callback()
def _declare_global_options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Give the top-level command its --version option, whose callback does the work."""


@app.command(cls=options.CommandWithKeys, context_settings=options.TAKES_KEYS)
def select(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE] [--KEY VALUE]", help="An application (TOML, JSON), or a table of them."),
    ] = None,
    rank: Annotated[
        options.RankChoice, typer.Option(help="What comes first.", case_sensitive=False)
    ] = options.RankChoice.margin,
    top: Annotated[int | None, typer.Option(help="Show the first N.", metavar="N")] = None,
    every: Annotated[bool, typer.Option("--all", help="Show every configuration, not each axis's best.")] = False,
    no_count: Annotated[
        bool, typer.Option("--no-count", help="Leave the JSON's total null. Counting systems can take minutes.")
    ] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Add every check, assumption and rejected axis.")] = False,
    strict: options.Strict = False,
    output_format: options.FormatOption = options.OutputFormat.table,
    prices: options.Prices = None,
    column: options.Columns = None,
    language: options.Language = None,
    units: options.Units = None,
    rules: options.Rules = None,
    report: options.Report = None,
    brief: Annotated[bool, typer.Option("--brief", help="Keep the report to two pages.")] = False,
    choose: Annotated[
        list[str] | None,
        typer.Option(
            help="Make report and bill about the best one with these codes, or about 'recommended'.", metavar="CODE"
        ),
    ] = None,
    output: options.Output = None,
    bom: Annotated[
        Path | None, typer.Option(help="Write the bill of materials as .csv or .xlsx.", metavar="OUT")
    ] = None,
    company: options.Company = None,
    logo: options.Logo = None,
    templates: options.Templates = None,
    paper: options.PaperOption = options.PageSize.a4,
    database: options.Database = None,
) -> None:
    """Find every compliant axis for an application."""
    from selector.cli import select_command
    from selector.cli.outputs import Outputs

    arguments, keys = options.split_arguments_and_keys(words)
    outputs = Outputs(output_format, output, bom, report, company, logo, templates, paper)
    setup_arguments = _setup_arguments(strict, prices, rules, database, column)
    with use_reader(language, units):
        status = select_command.run_select(
            arguments,
            keys,
            setup_arguments,
            outputs,
            rank=rank.value,
            top=top,
            every=every,
            count=not no_count,
            choose=choose or [],
            explain=explain,
            brief=brief,
        )
    raise AnswerIsNo if status == EXIT_NO else typer.Exit(status)


@app.command(cls=options.CommandWithKeys, context_settings=options.TAKES_KEYS)
def validate(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="(CODE ... | QUOTE) [--KEY VALUE]", help="Order codes, or a quote: a table, a PDF or text."
        ),
    ] = None,
    application: Annotated[
        Path | None, typer.Option(help="Check the loads against this application.", metavar="FILE")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Add every check and assumption.")] = False,
    strict: options.Strict = False,
    output_format: options.FormatOption = options.OutputFormat.table,
    prices: options.Prices = None,
    column: options.Columns = None,
    language: options.Language = None,
    units: options.Units = None,
    rules: options.Rules = None,
    report: options.Report = None,
    output: options.Output = None,
    company: options.Company = None,
    logo: options.Logo = None,
    templates: options.Templates = None,
    paper: options.PaperOption = options.PageSize.a4,
    database: options.Database = None,
) -> None:
    """Check order codes or a quote: fit, loads and prices."""
    from selector.cli import validate_command
    from selector.cli.outputs import Outputs

    arguments, keys = options.split_arguments_and_keys(words)
    outputs = Outputs(output_format, output, None, report, company, logo, templates, paper)
    setup_arguments = _setup_arguments(strict, prices, rules, database, column)
    with use_reader(language, units):
        status = validate_command.run_validate(arguments, application, keys, setup_arguments, outputs, explain=explain)
    raise AnswerIsNo if status == EXIT_NO else typer.Exit(status)


@app.command("rules")
def list_rules(
    rules: options.Rules = None,
    quantities: Annotated[bool, typer.Option("--quantities", help="List what a rule can compare.")] = False,
    output_format: options.FormatOption = options.OutputFormat.table,
    database: options.Database = None,
) -> None:
    """Print the rule book."""
    from selector.cli import listings

    if quantities:
        listings.print_quantities(output_format)
    else:
        listings.print_rules(database, rules or [], output_format)


@app.command()
def examples(folder: Annotated[Path, typer.Argument(help="It is made if it is not there.")]) -> None:
    """Write the examples into a folder, overwriting nothing."""
    from selector.cli.examples import write_examples

    write_examples(folder)


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, max=64, metavar="N", help="How many processes answer.")] = 1,
    token: Annotated[
        str | None, typer.Option(envvar="SELECTOR_TOKEN", help="The access token that callers must give.")
    ] = None,
    no_token: Annotated[bool, typer.Option("--no-token", help="Serve other machines without a token.")] = False,
    root_path: Annotated[
        str, typer.Option(metavar="PATH", help="The sub-path under which a proxy shows the site.")
    ] = "",
    language: options.Language = None,
    prices: options.Prices = None,
    rules: options.Rules = None,
    company: options.Company = None,
    logo: options.Logo = None,
    templates: options.Templates = None,
    paper: options.PaperOption = options.PageSize.a4,
    database: options.Database = None,
) -> None:
    """Start the web page and the HTTP API."""
    from selector.web.server import serve
    from selector.web.settings import Settings

    settings = Settings(
        host=host,
        token=token,
        database=database,
        language=language or "en",
        root_path=root_path,
        prices=prices,
        rules=tuple(rules or ()),
        company=company,
        logo=logo,
        templates=templates,
        paper=paper.value,
    )
    serve(settings, port=port, workers=workers, without_token=no_token)


app.add_typer(catalog_group, name="catalog")
app.add_typer(prices_group, name="prices")


@catalog_group.command("list")
def catalog_list(
    table: Annotated[
        str | None, typer.Argument(help="axes, kits, mountings, plates, accessories, motors or gearboxes.")
    ] = None,
    output_format: options.FormatOption = options.OutputFormat.table,
    database: options.Database = None,
) -> None:
    """List the parts."""
    from selector.cli import listings

    listings.print_parts(database, table, output_format)


@catalog_group.command("show")
def catalog_show(
    code: Annotated[list[str], typer.Argument(help="An order code, or an axis's pattern with **** for the stroke.")],
    output_format: options.FormatOption = options.OutputFormat.table,
    database: options.Database = None,
) -> None:
    """Show one part's figures and their source."""
    from selector.cli import listings

    listings.print_part(database, " ".join(code), output_format)


@catalog_group.command("conflicts")
def catalog_conflicts(
    output_format: options.FormatOption = options.OutputFormat.table, database: options.Database = None
) -> None:
    """Show where the datasheets' editions disagree, and what holds."""
    from selector.cli import listings

    listings.print_conflicts(database, output_format)


@catalog_group.command("export")
def catalog_export(
    target: Annotated[Path, typer.Argument(help="A folder for CSV files, or an .xlsx file.")],
    series: Annotated[str | None, typer.Option(help="Write this family alone, as a folder.", metavar="NAME")] = None,
    database: options.Database = None,
) -> None:
    """Write the catalogue as tables that can be edited and imported."""
    from selector.cli import database_commands

    database_commands.export_tables(database, target, series)


@catalog_group.command("import")
def catalog_import(
    files: Annotated[list[Path], typer.Argument(help="Tables, workbooks, folders of them, or a family's folder.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes and make none.")] = False,
    database: options.Database = None,
) -> None:
    """Add a family, or add or correct parts, curves, motors and gearboxes: all of it, or nothing."""
    from selector.cli import database_commands

    database_commands.import_tables(database, files, dry_run=dry_run)


@catalog_group.command("graphs")
def catalog_graphs(
    target: Annotated[Path, typer.Argument(help="The .xlsx or .csv file to write.")], database: options.Database = None
) -> None:
    """Write a sheet in which to enter the makers' graphs that we lack. Importing it ends the doubts about them."""
    from selector.cli import database_commands

    database_commands.write_graph_sheet(database, target)


@catalog_group.command("families")
def catalog_families(
    output_format: options.FormatOption = options.OutputFormat.table, database: options.Database = None
) -> None:
    """List the families of axes, with their makers."""
    from selector.cli import listings

    listings.print_families(database, output_format)


@catalog_group.command("remove")
def catalog_remove(
    series: Annotated[str, typer.Argument(help="As `catalog families` lists it.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes and make none.")] = False,
    database: options.Database = None,
) -> None:
    """Remove a family that was imported, with your own rows for it."""
    from selector.cli import database_commands

    database_commands.remove_imported_family(database, series, dry_run=dry_run)


@prices_group.command("import")
def prices_import(
    file: Annotated[Path, typer.Argument(help="A table or a PDF, with codes and prices.")],
    name: Annotated[str | None, typer.Option(help="Default: the file's name.")] = None,
    column: options.Columns = None,
    database: options.Database = None,
) -> None:
    """Store a price list. It replaces one of the same name, and becomes the default."""
    from selector.cli import database_commands

    database_commands.import_prices(database, file, name, ColumnChoices(column))


@prices_group.command("list")
def prices_list(
    output_format: options.FormatOption = options.OutputFormat.table, database: options.Database = None
) -> None:
    """List the stored price lists, the default first."""
    from selector.cli import listings

    listings.print_price_lists(database, output_format)


@prices_group.command("remove")
def prices_remove(name: str, database: options.Database = None) -> None:
    """Remove a stored price list."""
    from selector.cli import database_commands

    database_commands.remove_prices(database, name)
