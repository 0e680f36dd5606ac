"""Validates a quote: its codes, the fit of its parts, their loads and their prices."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from selector.application.keys import Application
from selector.application.reading import apply_changes, read_job
from selector.catalog.model.axes import Orderable
from selector.catalog.model.codes import CodeError
from selector.documents.key_columns import TEXT_KEYS
from selector.documents.quotes.records import Quote, QuoteLine, UnclearQuoteError
from selector.errors import InputError
from selector.i18n.messages import Message, plain_data
from selector.i18n.text import is_marked_made_up
from selector.quoting.findings import Finding, Quoted
from selector.quoting.fitting import Assembly, Fits
from selector.quoting.items import Item, ItemJudge
from selector.quoting.price_comparison import PriceComparison
from selector.results.bill import decimal_text, unrounded_price
from selector.rulebook.evaluation import Setup
from selector.systems.machines import search_for

NOT_ORDERED = "not ordered"


class CheckedLine(NamedTuple):
    given: QuoteLine
    part: Orderable | None
    findings: list[Finding]
    list_price: str | None

    @property
    def code(self) -> str:
        return self.part.code if self.part else self.given.code

    @property
    def description(self) -> str:
        return self.part.description if self.part else self.given.description

    @property
    def status(self) -> str:
        if not self.given.is_ordered:
            return NOT_ORDERED
        if self.findings:
            return "error" if any(each.severity == "error" for each in self.findings) else "warning"
        return "ok" if self.part else "not checked"

    @property
    def price(self) -> str | None:
        return decimal_text(None if self.given.price is None else unrounded_price(self.given.price))

    def to_dict(self) -> dict[str, Any]:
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
    """All findings about a quote, at once."""

    def __init__(
        self,
        setup: Setup,
        quote: Quote,
        application: Mapping[str, Any] | None = None,
        overrides: Mapping[str, Any] | None = None,
    ) -> None:
        if setup.prices and setup.prices.file_name and setup.prices.has_no_known_codes:
            raise InputError(Message("prices.no_verdict"), source=setup.prices.file_name)
        if setup.prices and quote.unread_amounts:
            raise UnclearQuoteError(list(quote.unread_amounts), quote, quote.name)
        self.setup, self.quote = setup, quote
        application, overrides = apply_changes({}, application or {}), overrides or {}
        self._decoded: dict[str, Orderable | CodeError] = {}
        self._findings: list[Finding] = []
        if (stated := apply_changes(application, overrides)).keys() - TEXT_KEYS and not any(
            line.keys for line in quote.lines
        ):
            search_for(setup, read_job(stated, setup.catalogue))  # its faults are the input's, not the quote's
        self.about = Application.read({key: stated.get(key) for key in TEXT_KEYS})
        self.price_comparison = PriceComparison(setup.prices)
        self.items: list[Item] = []
        if quote.proof and not quote.proof.holds:  # the user has corrected the lines, and stands by them
            self._findings.append(Finding("warning", None, None, "total", quote.proof.message))
        self._judge(application, overrides)
        sheets = {name: at for at, name in enumerate(dict.fromkeys(line.sheet for line in quote.lines))}
        self.findings = sorted(
            dict.fromkeys(self._findings), key=lambda each: (sheets.get(each.sheet, -1), each.line or 0, each.severity)
        )
        self.lines = self._checked_lines()

    @property
    def valid(self) -> bool:
        return all(finding.severity != "error" for finding in self.findings)

    @property
    def prices_checked(self) -> bool:
        return self.price_comparison.is_complete

    @property
    def proof(self) -> Message | None:
        """What confirms the reading. Typed codes need nothing, and a total that is not met is a finding."""
        if self.quote.typed or (self.quote.proof and not self.quote.proof.holds):
            return None
        return self.quote.proof.message if self.quote.proof else Message("proof.none")

    @property
    def notes(self) -> list[str]:
        made_up = [Message("quote.made_up")] if is_marked_made_up(self.quote.title) else []
        unread = [Message("quote.unread_amount", about=str(each)) for each in self.quote.unread_amounts[:3]]
        of_prices = self.setup.prices.remarks if self.setup.prices else ()
        return [*made_up, *filter(None, [self.proof]), *self.quote.remarks, *unread, *of_prices]

    def _judge(self, application: Mapping[str, Any], overrides: Mapping[str, Any]) -> None:
        by_item: dict[str, list[QuoteLine]] = defaultdict(list)
        for line in (each for each in self.quote.lines if each.is_ordered):
            by_item[line.item].append(line)
        ours = {name: list(self._ours(lines)) for name, lines in by_item.items()}
        bad_lines = {(finding.sheet, finding.line) for finding in self._findings if finding.severity == "error"}
        all_ours = [each for lines in ours.values() for each in lines]
        slots, compares_prices = frozenset(quoted.slot for quoted in all_ours), self._same_currency(all_ours)
        judge, fits = ItemJudge(self.setup, application, overrides, slots, compares_prices), Fits(self.setup)
        for name, lines in by_item.items():
            has_bad_lines = any((line.sheet, line.line) in bad_lines for line in lines)
            if ours[name] or has_bad_lines:
                item, findings = judge.judge(lines, Assembly(ours[name], fits), has_bad_lines=has_bad_lines)
                self.items.append(item)
                self._findings += findings
        if not self.items:
            self._findings.append(Finding("error", None, None, "nothing_checked", Message("quote.nothing_checked")))
        self._findings += self.price_comparison.compare(all_ours, in_one_currency=compares_prices)
        self._check_options([line for line in self.quote.lines if not line.is_ordered], compares_prices=compares_prices)

    def _check_options(self, lines: list[QuoteLine], *, compares_prices: bool) -> None:
        """What is not ordered cannot make the quote invalid."""
        count = len(self._findings)
        ours = list(self._ours(lines))
        in_one_currency = bool(self.setup.prices) and compares_prices and self._same_currency(ours)
        priced = (quoted for quoted in ours if quoted.line.price is not None)
        self._findings += self.price_comparison.compare(priced, in_one_currency=in_one_currency)
        self._findings[count:] = [each._replace(severity="warning") for each in self._findings[count:]]

    def _part(self, code: str) -> Orderable | CodeError:
        if code not in self._decoded:
            try:
                self._decoded[code] = self.setup.catalogue.codes.decode(code)
            except CodeError as error:
                self._decoded[code] = error
        return self._decoded[code]

    def _ours(self, lines: list[QuoteLine]) -> Iterator[Quoted]:
        for line in (each for each in lines if each.is_ours):
            part = self._part(line.code)
            if not isinstance(part, CodeError):
                each = Quoted(line, part)
                self._findings += [each.error("unreadable", fault) for fault in line.faults]
                if line.quantity == 0:
                    self._findings.append(each.warning("quantity", Message("quote.zero_quantity")))
                yield each
            else:
                rule = "unknown_code" if part.rule == "foreign" else part.rule
                self._findings.append(Finding.on(line, "error", rule, part.args[0]))
                reason = "uncompared.unknown_code" if self.setup.prices else "uncompared.no_list"
                self.price_comparison.skip([line], Message(reason))

    def _same_currency(self, lines: list[Quoted]) -> bool:
        expected = self.setup.prices.currency if self.setup.prices else None
        said = "quote.list_currency"
        for each in lines:
            if expected is None and each.line.currencies:
                expected, said = min(each.line.currencies), "quote.first_currency"
            if other := each.line.currencies - {expected}:
                message = Message(said, other=sorted(other), expected=expected)
                self._findings.append(each.error("currency", message))
                return False
        return True

    def _checked_lines(self) -> list[CheckedLine]:
        by_line = defaultdict(list)
        for finding in self.findings:
            by_line[finding.sheet, finding.line, finding.code].append(finding)
        checked, prices = [], self.setup.prices
        for line in self.quote.lines:
            found = self._part(line.code) if line.is_ours else None
            part = None if isinstance(found, CodeError) else found
            findings = [
                each
                for code in dict.fromkeys((line.code, part.code if part else None))
                for each in by_line[line.sheet, line.line, code]
            ]
            unit = prices.unit_price(part, line.quantity or 1) if part and prices else None
            checked.append(
                CheckedLine(line, part, findings, decimal_text(None if unit is None else unrounded_price(unit)))
            )
        return checked

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "findings": [finding.to_dict() for finding in self.findings],
            "not_checked": [line.to_dict() for line in self.lines if line.status == "not checked"],
            "lines": [line.to_dict() for line in self.lines],
            "items": [item.to_dict() for item in self.items],
            "prices": self.setup.prices.about() if self.setup.prices else None,
            "proof": self.quote.proof.to_dict() if self.quote.proof else None,
            "reading": plain_data([each.to_dict() for each in self.quote.readings]),
            "notes": plain_data(self.notes),
            "prices_checked": self.prices_checked,
            "prices_not_compared": self.price_comparison.to_list(),
        }
