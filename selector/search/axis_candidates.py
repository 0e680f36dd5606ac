"""Gathers the solver's solutions into axis candidates: each an axis, plate and support, with a table of the rest."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from selector.catalog.model.axes import Axis
from selector.loads.combinations import CombinationTable
from selector.loads.drive_train import drive_mass_kg
from selector.loads.load_case import LoadCase
from selector.loads.parts import DRIVE_SLOTS, STRUCTURAL_SLOTS, Parts, in_slot_order
from selector.mechanics.arrays import Bools, FloatArray, IndexArray, any_true
from selector.rulebook.evaluation import Evaluator
from selector.rulebook.groups import RuleGroup
from selector.rulebook.verdicts import ALL_CLEAR, Verdict
from selector.runtime.lazy import cached_property
from selector.search.domains import Domains
from selector.search.machine import PlacedAxis, carries_own_drive
from selector.search.solver import (
    JOINED_SLOTS,
    MAX_CACHED_ROWS,
    Assignment,
    Groups,
    fitting_combinations,
    is_fit_among,
    solve_family,
)

_Combinations = frozenset[tuple[Any, ...]]


def complying_rows(rows: IndexArray, complies: Bools) -> IndexArray:
    """Keep those of these rows for which a verdict's `complies` is true."""
    if isinstance(complies, np.ndarray) and len(complies) > 1:
        return np.asarray(rows[complies[rows]])
    return rows if complies else rows[:0]


class _GroupsByStage(NamedTuple):
    """An axis's groups of rules, by when they can be applied."""

    at_once: list[RuleGroup]
    for_carried_axis: list[RuleGroup]
    """The fits of the plate to the axis on it, which decide what this axis can carry at all."""
    under_load: list[RuleGroup]


def _is_drive_fit(group: RuleGroup) -> bool:
    """Tell whether a group's rules say which motors and gearboxes fit, whatever the application."""
    return is_fit_among(group, DRIVE_SLOTS) and not set(group.slots).isdisjoint(JOINED_SLOTS)


@lru_cache(maxsize=1024)
def _split_by_stage(groups: Groups, knows_loads: bool, has_unverified_fits: bool) -> _GroupsByStage:
    """Sort groups by when they can be applied. The drives' fits hold already, and count only if some are unverified."""
    stages = _GroupsByStage([], [], [])
    for group in groups:
        if _is_drive_fit(group) and not has_unverified_fits:
            continue
        if "carried" in group.slots:
            is_structural = group.is_fixed and set(group.slots) <= {*STRUCTURAL_SLOTS, "carried"}
            (stages.for_carried_axis if is_structural else stages.under_load).append(group)
        else:
            (stages.under_load if group.depends_on_load and not knows_loads else stages.at_once).append(group)
    return stages


class AxisCandidate:
    """An axis in one role and posture with its plate and support, and a table of the ways to fill its other slots."""

    def __init__(self, evaluator: Evaluator, parts: Parts, table: CombinationTable, groups: Groups) -> None:
        self.evaluator = evaluator
        self.parts = parts
        self.table = table
        self.role = evaluator.placement.role
        self.posture = evaluator.placement.posture
        self.placed = PlacedAxis(self.role, self.posture, parts)
        self.carries_own_drive = carries_own_drive(self.posture)
        self._groups = _split_by_stage(groups, evaluator.knows_loads, table.has_unverified_fits)
        support_groups = evaluator.groups_for(Parts(parts.support), with_filters=False) if parts.support else ()
        self._support_groups = _split_by_stage(support_groups, evaluator.knows_loads, False)
        self.own_verdict = self._add_verdicts(
            ALL_CLEAR, evaluator, parts, self._groups.at_once, self._support_groups.at_once
        )
        """The verdict of the rules that need nothing from the axes above. For a single axis, those are all rules."""

    def _add_verdicts(
        self,
        verdict: Verdict,
        evaluator: Evaluator,
        parts: Parts,
        groups: Iterable[RuleGroup],
        support_groups: Iterable[RuleGroup],
    ) -> Verdict:
        """Add to a verdict those of these groups on the axis and on its support, until one fails for every row."""
        for group in groups:
            verdict &= evaluator.verdict(group, parts, self.table)
            if verdict.complies is False:
                return verdict
        for group in support_groups:
            assert parts.support is not None
            verdict &= evaluator.verdict(group, Parts(parts.support))
        return verdict

    @cached_property
    def drive_kg(self) -> FloatArray:
        """The mass of kit, gearbox and motor in each row of the table."""
        return np.zeros(self.table.count) + drive_mass_kg(LoadCase(self.parts, self.evaluator.context, self.table))

    @cached_property
    def rows(self) -> IndexArray:
        """The table's rows that may comply. If another axis carries this one, the lightest drive is first."""
        rows = self.drive_kg.argsort(kind="stable") if self.role in ("y", "z") else np.arange(self.table.count)
        return complying_rows(rows, self.own_verdict.complies)

    @cached_property
    def is_monotone(self) -> bool:
        """Whether more load can only make each of its rules harder to meet, so that bounds on the load decide."""
        return all(map(self._is_monotone, (*self._groups.under_load, *self._support_groups.under_load)))

    def _is_monotone(self, group: RuleGroup) -> bool:
        """Tell whether more load can only make these rules harder to meet, with the curves that the catalogue has."""
        return group.is_monotone and group.replacing_curves.isdisjoint(self.evaluator.setup.catalogue.curve_names)

    @property
    def has_rules_on_carried_axis(self) -> bool:
        """Whether any rule asks more of the axis above than that it fits the plate."""
        return any("carried" in group.slots for group in self._groups.under_load)

    def can_carry(self, axis: Axis) -> bool:
        """Tell whether this axis fits on the plate, whatever it weighs."""
        parts = self.parts._replace(carried=axis)
        return all(self.evaluator.verdict(group, parts).complies for group in self._groups.for_carried_axis)

    def verdict_under(self, loaded: Evaluator, carried: Axis | None, *, is_bound: bool = False) -> Verdict:
        """Return the verdict of all rules under an evaluator's loads. A bound omits those that are not monotone."""
        parts = self.parts._replace(carried=carried) if carried else self.parts
        groups = self._groups.under_load
        support_groups = self._support_groups.under_load
        if is_bound and not self.is_monotone:
            groups = list(filter(self._is_monotone, groups))
            support_groups = list(filter(self._is_monotone, support_groups))
        return self._add_verdicts(self.own_verdict, loaded, parts, groups, support_groups)

    def structural_verdict_under(self, loaded: Evaluator, carried: Axis | None) -> Verdict:
        """Return the verdict of those monotone rules under load that no column of the table bears on."""
        parts = self.parts._replace(carried=carried) if carried else self.parts
        columns = self.table.columns.keys()
        groups = (group for group in self._groups.under_load if columns.isdisjoint(group.slots))
        support_groups = filter(self._is_monotone, self._support_groups.under_load)
        return self._add_verdicts(ALL_CLEAR, loaded, parts, filter(self._is_monotone, groups), support_groups)


def find_axis_candidates(
    evaluator: Evaluator, domains_by_axis: Mapping[Axis, Domains], *, carries_an_axis: bool
) -> dict[Axis, list[AxisCandidate]]:
    """Solve for some axes of one family, and return each one's candidates that no rule forbids so far."""
    first_axis, first_domains = next(iter(domains_by_axis.items()))
    slots = in_slot_order(("axis", *first_domains, *(["carried"] if carries_an_axis else [])))
    groups = evaluator.groups(first_axis.variant.family, slots)
    drive_fits = tuple(filter(_is_drive_fit, groups))
    solutions_by_axis = defaultdict(list)
    for solution in solve_family(evaluator, groups, domains_by_axis):
        solutions_by_axis[solution["axis"]].append(solution)

    found = {}
    for axis, solutions in solutions_by_axis.items():
        domains = domains_by_axis[axis]
        column_domains = {slot: parts for slot, parts in domains.items() if slot not in STRUCTURAL_SLOTS}
        drives = None
        if not domains.keys().isdisjoint(JOINED_SLOTS):
            drive_domains = {slot: parts for slot, parts in domains.items() if slot in DRIVE_SLOTS}
            drives = fitting_combinations(axis, drive_fits, drive_domains, evaluator.setup.strict)
        candidates = []
        for parts, combinations in _split_by_structure(axis, domains, solutions):
            table = _combination_table(column_domains, combinations, drives)
            if table.count:
                candidates.append(AxisCandidate(evaluator, parts, table, groups))
        found[axis] = [candidate for candidate in candidates if any_true(candidate.own_verdict.complies)]
    return found


def _split_by_structure(axis: Axis, domains: Domains, solutions: list[Assignment]) -> list[tuple[Parts, _Combinations]]:
    """Group an axis's solutions by plate and support, in catalogue order, each with the combinations of the rest."""
    solved_columns = [slot for slot in domains if slot not in (*STRUCTURAL_SLOTS, *JOINED_SLOTS)]
    combinations = defaultdict(list)
    for solution in solutions:
        combination = tuple(map(solution.__getitem__, solved_columns))
        combinations[solution.get("plate"), solution.get("support")].append(combination)
    return [
        (Parts(axis, plate=plate, support=support), frozenset(combinations[plate, support]))
        for plate in domains.get("plate", [None])
        for support in domains.get("support", [None])
        if (plate, support) in combinations
    ]


def _table_key(domains: Domains, combinations: _Combinations, drives: CombinationTable | None) -> Hashable:
    """Return a cache key for `_combination_table`. The table of drives stands for its own domains."""
    return tuple([(slot, *parts) for slot, parts in domains.items() if slot not in JOINED_SLOTS]), combinations, drives


@cached(LRUCache(MAX_CACHED_ROWS, lambda table: table.count + 500), _table_key, Lock())
def _combination_table(
    domains: Domains, combinations: _Combinations, drives: CombinationTable | None
) -> CombinationTable:
    """Make a table of the solver's combinations, each joined with every row of `drives` that has the same kit."""
    solved_slots = [slot for slot in domains if slot not in JOINED_SLOTS]
    columns = {}
    for position, slot in enumerate(solved_slots):
        index_of = {part: index for index, part in enumerate(domains[slot])}
        columns[slot] = np.array([index_of[combination[position]] for combination in combinations], np.intp)
    count = len(combinations)
    if drives is not None:
        matches = np.ones((count, drives.count), bool)
        if "kit" in columns:
            matches = columns["kit"][:, None] == drives.columns["kit"]
        solved_rows, drive_rows = np.nonzero(matches)
        columns = {slot: column[solved_rows] for slot, column in columns.items()}
        columns |= {slot: column[drive_rows] for slot, column in drives.columns.items()}
        count = len(solved_rows)
    rows = np.array([columns[slot] for slot in domains], np.intp).reshape(len(domains), count).T
    return CombinationTable.from_rows(domains, rows, has_unverified_fits=bool(drives and drives.has_unverified_fits))
