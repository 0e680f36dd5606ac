"""Validates a quote: its codes, the fit of its parts, their loads and their prices."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_SPAN_MM, Duty
from selector.application.reading import Job, merged, read_job
from selector.catalog.codes import CodeError, Orderable, decode
from selector.catalog.prices import cents
from selector.engine.bill import as_text, exact
from selector.engine.evaluation import Setup
from selector.engine.selection import Selection, Solution, assumptions_of, search_for
from selector.errors import InputError
from selector.quoting.findings import Finding, Quoted
from selector.quoting.fitting import Assembly, Fits
from selector.quoting.proposals import Proposal, cheaper, replacement
from selector.quoting.quotes import Quote, QuoteLine
from selector.quoting.sizing import size_axes, size_system
from selector.text import listed, money, quoted, says_made_up

FIT_ONLY = "fit checked, load not checked"
_PRICE_RULES = ("price", "currency")


class Item(NamedTuple):
    """One assembly of a quote."""

    name: str
    lines: list[int]
    status: str
    job: Job | None
    assumptions: list[str]
    configurations: list[Solution]
    proposal: Proposal | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "item": self.name,
            "lines": self.lines,
            "status": self.status,
            "application": self.job.stated() if self.job else None,
            "assumptions": self.assumptions,
            "configurations": [each.to_dict() for each in self.configurations],
            "proposal": self.proposal.to_dict() if self.proposal else None,
        }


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
        severities = {finding.severity for finding in self.findings}
        return min(severities) if severities else "ok" if self.part else "not checked"

    @property
    def price(self) -> str | None:
        return as_text(None if self.given.price is None else exact(self.given.price))

    def to_dict(self) -> dict[str, Any]:
        given = self.given
        about = {"line": given.line, "item": given.item, "code": self.code, "description": self.description}
        return about | {
            "quantity": given.quantity,
            "price": self.price,
            "list_price": self.list_price,
            "status": self.status,
        }


class Validation:
    """All findings about a quote, at once."""

    def __init__(self, setup: Setup, quote: Quote, application: Mapping[str, Any] | None = None) -> None:
        self.setup, self.quote = setup, quote
        self.application = dict(application or {})
        self._fits = Fits(setup)
        self._decoded: dict[str, Orderable | CodeError] = {}
        self._findings: list[Finding] = []
        if self.application and not any(line.keys for line in quote.lines):
            search_for(setup, read_job(self.application))  # its faults are the input's, not the quote's
        by_item: dict[str, list[QuoteLine]] = defaultdict(list)
        for line in quote.lines:
            by_item[line.item].append(line)
        ours = {name: list(self._ours(lines)) for name, lines in by_item.items()}
        self._has_axes = any(each.slot == "axis" for lines in ours.values() for each in lines)
        self._compares_prices = self._same_currency([each for lines in ours.values() for each in lines])
        faulty = {finding.line for finding in self._findings if finding.rule not in _PRICE_RULES}
        self.items = [
            self._item(name, lines, ours[name], faulty)
            for name, lines in by_item.items()
            if ours[name] or faulty.intersection(line.line for line in lines)
        ]
        if not self.items:
            self._findings.append(
                Finding("error", None, None, "nothing_checked", "no line names a part of the catalogue")
            )
        self.findings = sorted(dict.fromkeys(self._findings), key=lambda each: (each.line or 0, each.severity))

    @property
    def valid(self) -> bool:
        return all(finding.severity != "error" for finding in self.findings)

    @property
    def notes(self) -> list[str]:
        made_up = ["This quote is made up, as an example."] * says_made_up(self.quote.title)
        return [*made_up, *self.quote.remarks, *(self.setup.prices.remarks if self.setup.prices else ())]

    def _part(self, code: str) -> Orderable | CodeError:
        if code not in self._decoded:
            try:
                self._decoded[code] = decode(code, self.setup.catalogue)
            except CodeError as error:
                self._decoded[code] = error
        return self._decoded[code]

    def _ours(self, lines: list[QuoteLine]) -> Iterator[Quoted]:
        for line in lines:
            part = self._part(line.code)
            if not isinstance(part, CodeError):
                each = Quoted(line, part)
                self._findings += [each.error("unreadable", fault) for fault in line.faults]
                self._findings += [each.warning("quantity", "its quantity is 0")] * (line.quantity == 0)
                yield each
            elif part.rule != "foreign" or self.quote.typed:
                rule = "unknown_code" if part.rule == "foreign" else part.rule
                self._findings.append(Finding("error", line.line, line.code, rule, str(part)))

    def _same_currency(self, lines: list[Quoted]) -> bool:
        expected = self.setup.prices.currency if self.setup.prices else None
        whose = "the price list's"
        for each in lines:
            if expected is None and each.line.currencies:
                expected, whose = min(each.line.currencies), "the quote's first"
            if other := each.line.currencies - {expected}:
                message = f"its price is in {listed(sorted(other))}, and {whose} in {expected}; prices are not compared"
                self._findings.append(each.error("currency", message))
                return False
        return True

    def _item(self, name: str, lines: list[QuoteLine], ours: list[Quoted], faulty: set[int | None]) -> Item:
        assembly, before = Assembly(ours, self._fits), len(self._findings)
        job: Job | None = None
        configurations: list[Solution] = []
        try:
            job = self._job(lines, assembly)
            if job and assembly.axes:
                configurations, findings = (
                    size_axes(assembly, job, self.setup)
                    if isinstance(job, Duty)
                    else size_system(assembly, job, self.setup)
                )
                self._findings += findings
            elif job and not self._has_axes and ours and not faulty:
                self._findings.append(ours[0].error("no_axis", "there is no axis to check against the application"))
        except InputError as error:
            job, first = None, next((line for line in lines if line.keys), lines[0])
            self._findings += [
                Finding("error", first.line, first.code, "application", str(each)) for each in error.problems
            ]
        span_mm = job and (job if isinstance(job, Duty) else job.duties["x"]).span_mm
        self._findings += assembly.findings(span_mm or None, is_whole_quote=not self._has_axes)
        numbers = [line.line for line in lines]
        fails = bool(faulty.intersection(numbers)) or any(each.severity == "error" for each in self._findings[before:])
        self._findings += self._price_findings(ours)
        return Item(
            name=name,
            lines=numbers,
            status="fails" if fails else "passes" if configurations else FIT_ONLY,
            job=job,
            assumptions=assumptions_of(self.setup._replace(prices=None), job) if job else [],
            configurations=configurations,
            proposal=job and self._proposal(job, configurations, assembly, fails=fails),
        )

    def _job(self, lines: list[QuoteLine], assembly: Assembly) -> Job | None:
        """The item's own columns, over the application given for the whole quote."""
        keys: dict[str, str] = {}
        for line in lines:
            for key, value in line.keys:
                if keys.setdefault(key, value) != value:
                    raise InputError(
                        f"is {quoted(keys[key])} and, on line {line.line}, {quoted(value)}; one item has "
                        "one application",
                        field=key,
                    )
        if not self.application and not keys.keys() & {"mass", "moves", "life", "speed", "force"}:
            return None
        job = read_job(stated := merged(self.application, keys))
        prefix, duty = ("", job) if isinstance(job, Duty) else ("x.", job.duties["x"])
        if duty.span_mm is None and any(mounting.lifts_profile for mounting in assembly.in_slot("mounting")):
            job = read_job(merged(stated, {f"{prefix}support_span": DEFAULT_SPAN_MM}))
        return job

    def _proposal(
        self, job: Job, configurations: list[Solution], assembly: Assembly, *, fails: bool
    ) -> Proposal | None:
        if fails:
            return replacement(Selection(self.setup, job))
        if self.setup.prices and self._compares_prices and len(configurations) == 1:
            return cheaper(Selection(self.setup, job), configurations[0], assembly)
        return None

    def _price_findings(self, lines: list[Quoted]) -> Iterator[Finding]:
        prices = self.setup.prices
        for each in lines if prices and self._compares_prices else ():
            assert prices is not None
            asked, listed_price = each.line.price, prices.unit_price(each.part.code, max(each.quantity, 1))
            if asked is not None and listed_price is None:
                yield each.warning("price", f"'{prices.name}' has no price for it to compare with")
            elif asked is not None and listed_price is not None and (excess := cents(asked) - cents(listed_price)):
                message = (
                    f"its price of {money(cents(asked), prices.currency)} is {abs(excess)} "
                    f"{'above' if excess > 0 else 'below'} the list's {money(cents(listed_price), prices.currency)}"
                )
                yield each.error("price", message) if excess > 0 else each.warning("price", message)

    @cached_property
    def lines(self) -> list[CheckedLine]:
        by_line = defaultdict(list)
        for finding in self.findings:
            by_line[finding.line, finding.code].append(finding)
        checked, prices = [], self.setup.prices
        for line in self.quote.lines:
            found = self._part(line.code)
            part = None if isinstance(found, CodeError) else found
            findings = [
                each
                for code in dict.fromkeys((line.code, part.code if part else None))
                for each in by_line[line.line, code]
            ]
            unit = prices.unit_price(part.code, line.quantity or 1) if part and prices else None
            checked.append(CheckedLine(line, part, findings, as_text(None if unit is None else exact(unit))))
        return checked

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "findings": [finding.to_dict() for finding in self.findings],
            "not_checked": [line.to_dict() for line in self.lines if line.status == "not checked"],
            "lines": [line.to_dict() for line in self.lines],
            "items": [item.to_dict() for item in self.items],
            "prices": self.setup.prices.about() if self.setup.prices else None,
            "notes": self.notes,
        }
