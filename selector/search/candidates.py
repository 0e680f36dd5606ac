"""An axis with its kit and accessories, and how it fares under a duty."""

from decimal import Decimal
from typing import Any

from selector.application.duty import Duty
from selector.lazy import cached_property
from selector.loads import limits
from selector.loads.drive_train import Drive
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.rulebook.checks import Check, finite
from selector.rulebook.evaluation import Evaluator, Setup, Verdict
from selector.search import bill, notes
from selector.search.bill import Line, Needs
from selector.search.ranking import Score


class Offer:
    """What one axis and a whole system have in common: a bill of materials, and a place in a ranking."""

    setup: Setup

    @property
    def needs(self) -> Needs:
        raise NotImplementedError

    @property
    def margins(self) -> list[float]:
        raise NotImplementedError

    @property
    def unverified(self) -> bool:
        raise NotImplementedError

    @cached_property
    def parts(self) -> list[Line]:
        return bill.lines_of(self.needs, self.setup.prices)

    @property
    def margin(self) -> float | None:
        return self.margins[0] if self.margins else None

    @property
    def mass_kg(self) -> float:
        return bill.total_mass_kg(self.needs)

    @cached_property
    def price(self) -> Decimal | None:
        return bill.total_price(self.needs, self.setup.prices)

    @property
    def currency(self) -> str | None:
        return self.setup.prices.currency if self.setup.prices else None

    @property
    def unpriced(self) -> list[str]:
        return [line.code for line in self.parts if line.price is None] if self.setup.prices else []

    @property
    def made_up(self) -> list[str]:
        """The codes of parts that are only examples."""
        return notes.made_up(self.needs)

    @property
    def score(self) -> Score:
        return Score(self.price, self.mass_kg, self.unverified, self.margins)

    @property
    def codes(self) -> list[str]:
        return [part.code for part, _ in self.needs]

    def _totals(self) -> dict[str, Any]:
        return {
            "parts": [line.to_dict() for line in self.parts],
            "margin": self.margin,
            "mass_kg": self.mass_kg,
            "price": bill.as_text(self.price),
            "currency": self.currency,
            "unpriced": self.unpriced,
        }


class Configuration(Offer):
    def __init__(self, evaluator: Evaluator, chosen: Parts, *, is_support: bool = False) -> None:
        self.evaluator, self.chosen, self.setup = evaluator, chosen, evaluator.setup
        self._is_support = is_support

    def __repr__(self) -> str:
        return f"Configuration({', '.join(self.codes)})"

    @property
    def axis(self) -> str:
        return self.chosen.axis.code

    @property
    def axes(self) -> dict[str, "Configuration"]:
        """By role. A lone axis has the empty one."""
        return {"": self}

    @property
    def identity(self) -> object:
        """What the short list shows once. With and without shock absorbers is one axis."""
        return self.chosen.axis.variant

    @property
    def duty(self) -> Duty:
        return self.evaluator.duty

    @property
    def case(self) -> LoadCase:
        return LoadCase(self.chosen, self.evaluator.situation)

    @cached_property
    def support(self) -> "Configuration | None":
        """A gantry's version D axis, checked as if it bore all that X does."""
        return (
            Configuration(self.evaluator, Parts(self.chosen.support), is_support=True) if self.chosen.support else None
        )

    @cached_property
    def _own_verdicts(self) -> list[Verdict]:
        evaluator, chosen = self.evaluator, self.chosen
        return [
            evaluator.verdict(group, chosen) for group in evaluator.groups(chosen.slots, filters=not self._is_support)
        ]

    @property
    def _verdicts(self) -> list[Verdict]:
        return self._own_verdicts + self.support._own_verdicts if self.support else self._own_verdicts

    @cached_property
    def checks(self) -> list[Check]:
        return sorted((check for each in self._own_verdicts for check in each.checks), key=lambda c: c.rule.position)

    @property
    def all_checks(self) -> list[Check]:
        return self.checks + self.support.checks if self.support else self.checks

    @property
    def objections(self) -> list[Check]:
        """One for each rule: what fails X fails its support too, and saying so twice helps nobody."""
        by_rule = {check.rule: check for check in reversed(self.evaluator.objections(self.all_checks))}
        return sorted(by_rule.values(), key=lambda check: check.rule.position)

    @property
    def complies(self) -> bool:
        return all(verdict.complies for verdict in self._verdicts)

    @cached_property
    def unverified(self) -> bool:
        return any(verdict.unverified for verdict in self._verdicts)

    @cached_property
    def margins(self) -> list[float]:
        return sorted([margin for verdict in self._verdicts for margin in verdict.margins])

    @cached_property
    def needs(self) -> Needs:
        return bill.needs_of(self.chosen, self.duty)

    @property
    def governing_check(self) -> Check | None:
        counted = (check for check in self.all_checks if check.margin is not None and check.status != "waived")
        return min(counted, key=lambda check: check.margin or 0, default=None)

    @property
    def governing(self) -> str | None:
        return check.rule.id if (check := self.governing_check) else None

    @property
    def governed_by(self) -> str:
        """The governing rule for people, marked if it is an estimate."""
        return check.name if (check := self.governing_check) else "-"

    @property
    def life_km(self) -> float:
        """Of whichever wears out first. Infinite under no load."""
        case = self.case
        lives = (limits.guide_life_km(case), limits.screw_life_km(case), self.support.life_km if self.support else None)
        return min(life for life in lives if life is not None)

    @property
    def life_hours(self) -> float:
        return self.duty.hours(self.life_km)

    @property
    def life_cycles(self) -> float:
        return self.duty.cycles(self.life_km)

    @property
    def drive(self) -> Drive | None:
        return self.case.drive if self.chosen.kit else None

    @property
    def motor_drive(self) -> Drive | None:
        return self.case.motor_drive if self.chosen.kit and self.chosen.motor else None

    @cached_property
    def open_points(self) -> list[notes.OpenPoint]:
        """What somebody must still verify before ordering."""
        return notes.open_points(self.case, self.all_checks)

    @cached_property
    def notes(self) -> list[str]:
        return [*(point.text for point in self.open_points), *notes.remarks(self.case, self.all_checks, self.needs)]

    def to_dict(self) -> dict[str, Any]:
        shown = {
            "axis": self.axis,
            **self._totals(),
            "governing": self.governing,
            "life_km": finite(self.life_km),
            "life_hours": finite(self.life_hours),
            "life_cycles": finite(self.life_cycles),
            "length_mm": self.chosen.axis.length_mm,
            "drive": drive.to_dict() if (drive := self.drive) else None,
            "motor": drive.to_dict() if (drive := self.motor_drive) else None,
            "checks": [check.to_dict() for check in self.checks],
            "notes": self.notes + [f"No price for {code}." for code in self.unpriced],
        }
        return shown | {"support": self.support.to_dict()} if self.support else shown
