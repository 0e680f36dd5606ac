"""Validates a quote: its codes, the fit of its parts, their loads, their quantities and their prices."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Final, Literal, NamedTuple

from typing_extensions import TypedDict

from selector.application.keys import Application
from selector.application.reading import apply_changes, read_job
from selector.catalog.model.axes import Orderable
from selector.catalog.model.codes import CodeError
from selector.catalog.model.prices import PriceListJson
from selector.documents.key_columns import TEXT_KEYS
from selector.documents.quotes.records import Quote, QuoteLine, TotalCheckJson, UnclearQuoteError
from selector.documents.tables.columns import TableReadingJson
from selector.errors import InputError
from selector.i18n.messages import Message, plain_data
from selector.i18n.text import is_marked_made_up
from selector.quoting.assembly import Assembly, FitChecker
from selector.quoting.findings import Finding, FindingJson, QuotedPart, has_error
from selector.quoting.items import Item, ItemJson, ItemValidator
from selector.quoting.price_comparison import PriceComparison, UncomparedPriceJson
from selector.results.bill import decimal_text, unrounded_price
from selector.rulebook.evaluation import Setup
from selector.systems.machines import search_for

LineStatus = Literal["ok", "warning", "error", "not checked", "not ordered"]
NOT_ORDERED: Final = "not ordered"

_MAX_UNREAD_AMOUNTS_SHOWN = 3


class CheckedLineJson(TypedDict):
    """One line of a quote. Prices are decimal strings for one piece, and null where they are unknown."""

    line: int
    sheet: str
    item: str
    code: str
    description: str
    quantity: int | None
    price: str | None
    list_price: str | None
    status: LineStatus


class ValidationJson(TypedDict):
    """All findings about a quote. `proof` is null if it states no total, and `prices` if no price list is in use."""

    valid: bool
    findings: list[FindingJson]
    not_checked: list[CheckedLineJson]
    lines: list[CheckedLineJson]
    items: list[ItemJson]
    prices: PriceListJson | None
    proof: TotalCheckJson | None
    reading: list[TableReadingJson]
    notes: list[str]
    prices_checked: bool
    prices_not_compared: list[UncomparedPriceJson]


class CheckedLine(NamedTuple):
    """One line of a quote, with its findings."""

    given: QuoteLine
    """The line as it was read."""
    part: Orderable | None
    """The catalogue part that the line names, or None for freight, another maker's part or an unknown code."""
    findings: list[Finding]
    list_price: str | None
    """The price list's price of one piece as a decimal string, or None if it has none."""

    @property
    def code(self) -> str:
        """Return the code as the catalogue spells it or, if the line names no catalogue part, as it was typed."""
        return self.part.code if self.part else self.given.code

    @property
    def description(self) -> str:
        """Return the catalogue's description of the part or, if the line names none, the quote's."""
        return self.part.description if self.part else self.given.description

    @property
    def status(self) -> LineStatus:
        """Return the line's verdict. A line that names no catalogue part and has no finding is "not checked"."""
        if not self.given.is_ordered:
            return NOT_ORDERED
        if self.findings:
            return "error" if has_error(self.findings) else "warning"
        return "ok" if self.part else "not checked"

    @property
    def price(self) -> str | None:
        """Return the quoted price of one piece as a decimal string, or None if the line has none."""
        return _unit_price_text(self.given.price)

    def to_dict(self) -> CheckedLineJson:
        given = self.given
        return {
            "line": given.line,
            "sheet": given.sheet,
            "item": plain_data(given.item),
            "code": self.code,
            "description": plain_data(self.description),
            "quantity": given.quantity,
            "price": self.price,
            "list_price": self.list_price,
            "status": self.status,
        }


class Validation:
    """The verdict on a quote, with all its findings, its items and its lines."""

    def __init__(
        self,
        setup: Setup,
        quote: Quote,
        application: Mapping[str, Any] | None = None,
        overrides: Mapping[str, Any] | None = None,
    ) -> None:
        """Validate the quote, and raise InputError if the application or the prices allow no verdict.

        `application` holds keys for the whole quote. An item's own columns replace them, and `overrides` replace both.
        """
        _refuse_unusable_prices(setup, quote)
        application = apply_changes({}, application or {})
        overrides = overrides or {}
        general_keys = apply_changes(application, overrides)
        _refuse_faulty_application(setup, quote, general_keys)
        self.setup = setup
        self.quote = quote
        self.about = Application.read({key: general_keys.get(key) for key in TEXT_KEYS})
        """The application's texts alone, such as its name, for the heading of a report."""
        self.price_comparison = PriceComparison(setup.prices)
        self.items: list[Item] = []
        self._decoded_codes: dict[str, Orderable | CodeError] = {}
        self._unsorted_findings: list[Finding] = []
        if quote.proof and not quote.proof.holds:  # The user has corrected the lines, and stands by them.
            self._unsorted_findings.append(Finding("warning", None, None, "total", quote.proof.message))
        self._check_lines(application, overrides)
        self.findings = _in_quote_order(self._unsorted_findings, quote)
        self.lines = self._lines_with_findings()

    @property
    def valid(self) -> bool:
        """Tell whether no finding is an error."""
        return not has_error(self.findings)

    @property
    def prices_checked(self) -> bool:
        """Tell whether the quote has prices for catalogue parts, and all of them were compared with a price list."""
        return self.price_comparison.is_complete

    @property
    def proof(self) -> Message | None:
        """Return the note that says whether a stated total confirms that the quote was read correctly.

        It is None for typed codes, which need no confirming, and for a total that is not met, which is a finding.
        """
        total_check = self.quote.proof
        if self.quote.typed or (total_check and not total_check.holds):
            return None
        return total_check.message if total_check else Message("proof.none")

    @property
    def notes(self) -> list[str]:
        """Return the remarks on how the quote was read and on the price list, which do not affect the verdict."""
        notes: list[str] = []
        if is_marked_made_up(self.quote.title):
            notes.append(Message("quote.made_up"))
        if proof := self.proof:
            notes.append(proof)
        notes += self.quote.remarks
        for problem in self.quote.unread_amounts[:_MAX_UNREAD_AMOUNTS_SHOWN]:
            notes.append(Message("quote.unread_amount", about=str(problem)))
        if self.setup.prices:
            notes += self.setup.prices.remarks
        return notes

    def _check_lines(self, application: Mapping[str, Any], overrides: Mapping[str, Any]) -> None:
        """Group the ordered lines into items, validate these, compare the prices, and record all findings."""
        lines_by_item: dict[str, list[QuoteLine]] = defaultdict(list)
        for line in self.quote.lines:
            if line.is_ordered:
                lines_by_item[line.item].append(line)
        parts_by_item = {name: self._identify_parts(lines) for name, lines in lines_by_item.items()}
        bad_lines = {
            (finding.sheet, finding.line) for finding in self._unsorted_findings if finding.severity == "error"
        }
        all_parts = [quoted for quoted_parts in parts_by_item.values() for quoted in quoted_parts]
        is_in_one_currency = self._check_currencies(all_parts)

        slots_in_quote = frozenset(quoted.slot for quoted in all_parts)
        validator = ItemValidator(self.setup, application, overrides, slots_in_quote, is_in_one_currency)
        checker = FitChecker(self.setup)
        for name, lines in lines_by_item.items():
            has_bad_lines = any((line.sheet, line.line) in bad_lines for line in lines)
            if parts_by_item[name] or has_bad_lines:
                assembly = Assembly(parts_by_item[name], checker)
                item, findings = validator.validate(lines, assembly, has_bad_lines=has_bad_lines)
                self.items.append(item)
                self._unsorted_findings += findings
        if not self.items:
            message = Message("quote.nothing_checked")
            self._unsorted_findings.append(Finding("error", None, None, "nothing_checked", message))
        self._unsorted_findings += self.price_comparison.compare(all_parts, is_in_one_currency=is_in_one_currency)
        self._check_optional_lines(is_order_in_one_currency=is_in_one_currency)

    def _check_optional_lines(self, *, is_order_in_one_currency: bool) -> None:
        """Check the codes and prices of lines that are not ordered. They give only warnings, and never errors."""
        findings = self._unsorted_findings
        start = len(findings)
        quoted_parts = self._identify_parts([line for line in self.quote.lines if not line.is_ordered])
        can_compare = bool(self.setup.prices) and is_order_in_one_currency and self._check_currencies(quoted_parts)
        priced_parts = [quoted for quoted in quoted_parts if quoted.line.price is not None]
        findings += self.price_comparison.compare(priced_parts, is_in_one_currency=can_compare)
        findings[start:] = [finding._replace(severity="warning") for finding in findings[start:]]

    def _decode(self, code: str) -> Orderable | CodeError:
        """Return the catalogue part with this order code, or the error that says why there is none."""
        if code not in self._decoded_codes:
            try:
                self._decoded_codes[code] = self.setup.catalogue.codes.decode(code)
            except CodeError as error:
                self._decoded_codes[code] = error
        return self._decoded_codes[code]

    def _identify_parts(self, lines: list[QuoteLine]) -> list[QuotedPart]:
        """Return the catalogue parts that these lines name, and record findings for bad codes and unreadable cells."""
        quoted_parts = []
        for line in lines:
            if not line.is_ours:
                continue
            part = self._decode(line.code)
            if isinstance(part, CodeError):
                self._record_bad_code(line, part)
                continue
            quoted = QuotedPart(line, part)
            self._unsorted_findings += [quoted.error("unreadable", fault) for fault in line.faults]
            if line.quantity == 0:
                self._unsorted_findings.append(quoted.warning("quantity", Message("quote.zero_quantity")))
            quoted_parts.append(quoted)
        return quoted_parts

    def _record_bad_code(self, line: QuoteLine, error: CodeError) -> None:
        """Record an error for a line whose code names no catalogue part, and that its price is not compared."""
        rule = "unknown_code" if error.rule == "foreign" else error.rule
        self._unsorted_findings.append(Finding.for_line(line, "error", rule, error.args[0]))
        reason_id = "uncompared.unknown_code" if self.setup.prices else "uncompared.no_list"
        self.price_comparison.skip([line], Message(reason_id))

    def _check_currencies(self, quoted_parts: list[QuotedPart]) -> bool:
        """Tell whether all prices are in one currency, and record an error on the first line that has another.

        The expected currency is the price list's or, if that names none, the first that a line names.
        """
        expected = self.setup.prices.currency if self.setup.prices else None
        message_id = "quote.list_currency"
        for quoted in quoted_parts:
            currencies = quoted.line.currencies
            if expected is None and currencies:
                expected = min(currencies)
                message_id = "quote.first_currency"
            if others := currencies - {expected}:
                message = Message(message_id, other=sorted(others), expected=expected)
                self._unsorted_findings.append(quoted.error("currency", message))
                return False
        return True

    def _lines_with_findings(self) -> list[CheckedLine]:
        """Return every line of the quote with its catalogue part, its findings and its list price."""
        findings_by_place = defaultdict(list)
        for finding in self.findings:
            findings_by_place[finding.sheet, finding.line, finding.code].append(finding)
        prices = self.setup.prices
        checked_lines = []
        for line in self.quote.lines:
            decoded = self._decode(line.code) if line.is_ours else None
            part = None if isinstance(decoded, CodeError) else decoded
            # A finding has the code either as it was typed or as the catalogue spells it.
            spellings = dict.fromkeys((line.code, part.code if part else None))
            findings = [finding for code in spellings for finding in findings_by_place[line.sheet, line.line, code]]
            list_price = prices.unit_price(part, line.quantity or 1) if part and prices else None
            checked_lines.append(CheckedLine(line, part, findings, _unit_price_text(list_price)))
        return checked_lines

    def to_dict(self) -> ValidationJson:
        return {
            "valid": self.valid,
            "findings": [finding.to_dict() for finding in self.findings],
            "not_checked": [line.to_dict() for line in self.lines if line.status == "not checked"],
            "lines": [line.to_dict() for line in self.lines],
            "items": [item.to_dict() for item in self.items],
            "prices": self.setup.prices.about() if self.setup.prices else None,
            "proof": self.quote.proof.to_dict() if self.quote.proof else None,
            "reading": plain_data([reading.to_dict() for reading in self.quote.readings]),
            "notes": plain_data(self.notes),
            "prices_checked": self.prices_checked,
            "prices_not_compared": self.price_comparison.to_list(),
        }


def _refuse_unusable_prices(setup: Setup, quote: Quote) -> None:
    """Raise InputError if a price file names no catalogue part, or if prices to be compared could not be read."""
    if setup.prices and setup.prices.file_name and setup.prices.has_no_known_codes:
        raise InputError(Message("prices.no_verdict"), source=setup.prices.file_name)
    if setup.prices and quote.unread_amounts:
        raise UnclearQuoteError(list(quote.unread_amounts), quote, quote.name)


def _refuse_faulty_application(setup: Setup, quote: Quote, keys: Mapping[str, Any]) -> None:
    """Raise InputError for a fault in the keys for the whole quote, unless the quote's own columns may complete them.

    Such a fault is the input's, and must not be reported as a finding against the quote.
    """
    if keys.keys() - TEXT_KEYS and not any(line.keys for line in quote.lines):
        search_for(setup, read_job(keys, setup.catalogue))


def _in_quote_order(findings: list[Finding], quote: Quote) -> list[Finding]:
    """Return the distinct findings by sheet and line, errors before warnings, and those about the whole quote first."""
    sheets = dict.fromkeys(line.sheet for line in quote.lines)
    sheet_positions = {sheet: position for position, sheet in enumerate(sheets)}
    return sorted(
        dict.fromkeys(findings),
        key=lambda finding: (sheet_positions.get(finding.sheet, -1), finding.line or 0, finding.severity),
    )


def _unit_price_text(price: Decimal | None) -> str | None:
    """Return a unit price as a decimal string that is not rounded to cents, or None if there is no price."""
    return None if price is None else decimal_text(unrounded_price(price))
