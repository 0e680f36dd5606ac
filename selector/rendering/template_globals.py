"""The functions that templates may call. Most are grouped under `facts`, `views`, `charts` and `upgrade_path`.

A variable that is passed to a template hides a global of the same name, so keep the two sets of names apart.
"""

from collections.abc import Callable
from types import SimpleNamespace

from selector.i18n.languages import current_reader
from selector.rendering import (
    alternatives,
    application_summary,
    charts,
    comparisons,
    descriptions,
    explanations,
    life_texts,
    phase_table,
    sketches,
    worked_steps,
)
from selector.rendering.drawings import drawing_of
from selector.rendering.reserve import load_reserve
from selector.results.assumptions import defaults_that_matter
from selector.selection import Selection
from selector.version import __version__


def is_single_axis(selection: Selection) -> bool:
    """Tell whether a selection is for one axis by itself, and not for a system."""
    return not selection.job.is_system


def _namespace(*functions: Callable[..., object], **others: object) -> SimpleNamespace:
    """Make an object that has each function as an attribute of its own name, and the other values as they are named."""
    return SimpleNamespace(**{function.__name__: function for function in functions}, **others)


_FACTS = _namespace(
    application_summary.caveats,
    application_summary.defaults_text,
    application_summary.job_facts,
    application_summary.shorten_facts,
    descriptions.accessory_texts,
    descriptions.axis_kind_text,
    descriptions.capacity_text,
    descriptions.compliant_count_text,
    descriptions.findings_summary,
    descriptions.motor_demand,
    descriptions.motor_demand_location,
    descriptions.open_points_text,
    descriptions.relaxations_intro,
    life_texts.life_figures,
    life_texts.life_text,
    life_texts.shortest_life_text,
)
_VIEWS = _namespace(
    comparisons.checks_side_by_side,
    comparisons.margin_bar_percent,
    comparisons.part_options,
    comparisons.utilisation_percent,
    explanations.disputes,
    explanations.other_notes,
    explanations.to_verify,
    explanations.why_chosen,
    explanations.worst_instant_text,
    is_single_axis,
    phase_table.has_long_cycle,
    phase_table.has_too_many_phases,
    phase_table.is_long_sum,
    phase_table.mean_row,
    phase_table.phase_rows,
    sketches.solution_sketch,
    RANK_LABELS=explanations.RANK_LABELS,
)

TEMPLATE_GLOBALS = {
    "reader": current_reader,
    "unit": descriptions.unit_name,
    "facts": _FACTS,
    "views": _VIEWS,
    "charts": charts,
    "upgrade_path": alternatives,
    "defaults_that_matter": defaults_that_matter,
    "drawing_of": drawing_of,
    "load_reserve": load_reserve,
    "working_of": worked_steps.working_of,
    "load_legend": worked_steps.load_legend,
    "motion_steps": worked_steps.motion_steps,
    "unchecked_steps": worked_steps.unchecked_steps,
    "bending_steps": worked_steps.bending_steps,  # for a company's templates
    "version": __version__,
}

GLOBALS_WITH_RELEASED_NAMES = TEMPLATE_GLOBALS | {
    "facts": SimpleNamespace(
        **vars(_FACTS),
        defaults=application_summary.defaults_text,
        drive_place=descriptions.motor_demand_location,
        easing_lead=descriptions.relaxations_intro,
        headroom_text=lambda _setup, solution: descriptions.capacity_text(solution),
        in_words=descriptions.axis_kind_text,
        life_of=life_texts.shortest_life_text,
        tally=descriptions.findings_summary,
    ),
    "views": SimpleNamespace(
        **vars(_VIEWS),
        RANKED=explanations.RANK_LABELS,
        in_brief=application_summary.shorten_facts,
        is_single=is_single_axis,
        sketch_of=sketches.solution_sketch,
        used_share=comparisons.utilisation_percent,
        worst_instant=explanations.worst_instant_text,
    ),
    "staircase": SimpleNamespace(
        is_by_price=alternatives.is_by_price, steps_of=alternatives.alternative_rows, title=alternatives.title
    ),
}
"""The globals for a company's templates, which may be copies of ours from a release that had other names."""
