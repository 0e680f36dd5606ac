"""Prints a selection, an application and a configuration's checks as text for the terminal."""

from itertools import groupby, islice
from operator import attrgetter

from selector.application.job import Job
from selector.cli import terminal
from selector.i18n.languages import translated
from selector.i18n.messages import Message, for_current_reader, format_value, join_texts, rule_name
from selector.i18n.text import figure, money, percent
from selector.rendering import alternatives, application_summary, descriptions, explanations, life_texts
from selector.rendering.reserve import load_reserve
from selector.results.assumptions import defaults_that_matter
from selector.results.configurations import Configuration, Solution, System
from selector.rulebook.checks import Check
from selector.selection import Selection

_CODE_WIDTH = 20
_RULE_WIDTH = 19
_MAX_CHECK_ROW_LENGTH = 80
_ESSENTIAL_CAVEAT_TOPICS = ("prices.", "flange.")
"""The prefixes of the topics whose caveats even the short answer has."""
_AXES_SHOWN = 3
_SYSTEMS_SHOWN = 1
_REJECTED_SHOWN = 6


def print_job(job: Job, assumptions: list[Message], *, in_full: bool = True) -> None:
    """Print the application as it was understood, with all defaults and caveats or only with those that matter."""
    name = job.application.name
    terminal.print_heading(Message("label.application") + (f": {name}" if name else ""))
    if in_full:
        assumed = application_summary.defaults_text(assumptions)
    else:
        assumed = join_texts([assumption for assumption, _ in defaults_that_matter(assumptions)], "; ")
    facts = list(application_summary.job_facts(job))
    if assumed:
        facts.append((Message("label.assumed"), assumed))
    terminal.print_pairs(facts)
    caveats = application_summary.caveats(assumptions)
    terminal.print_bullets(caveat for caveat in caveats if in_full or caveat.topic.startswith(_ESSENTIAL_CAVEAT_TOPICS))


def print_selection(selection: Selection, chosen: Solution | None, *, in_full: bool, lists_all: bool) -> None:
    """Print the recommended or `chosen` solution first, and then the alternatives, the application and the ranking.

    `in_full` adds every check, assumption and rejected axis. `lists_all` keeps the ranking from being cut short, for a
    user who has said how long it should be.
    """
    subject = chosen or selection.recommended
    if selection.complies:
        _print_answer(selection, subject, is_chosen=chosen is not None and chosen is not selection.recommended)
        _print_alternatives(selection)
    else:
        _print_nothing_complies(selection)
    print_job(selection.job, selection.assumptions, in_full=in_full)
    if selection.complies:
        short_length = _SYSTEMS_SHOWN if selection.job.is_system else _AXES_SHOWN
        _print_ranking(selection, None if in_full or lists_all else short_length)
    if (in_full or chosen) and (detailed := subject or selection.choose()):
        _print_checks_and_notes(detailed, is_the_answer=subject is not None)
    if in_full or not selection.complies:
        _print_rejected(selection, in_full=in_full)
    if not in_full:
        print()
        terminal.print_wrapped(Message("terminal.explain_hint"))


def _print_answer(selection: Selection, subject: Solution | None, *, is_chosen: bool) -> None:
    """Print the recommended or chosen solution with its main figures and open points, or why none is recommended."""
    if subject is None:
        terminal.print_wrapped(join_texts(filter(None, (selection.recommendation, selection.question)), " "))
        return
    title = Message("label.chosen") if is_chosen else Message("summary.recommended")
    terminal.print_heading(f"{title}: {subject.axis}", first=True)
    for role, configuration in subject.axes.items():
        phrases = [descriptions.axis_kind_text(configuration)]
        if accessories := descriptions.accessory_texts(configuration):
            phrases.append(Message("terminal.with_parts", parts=accessories))
        terminal.print_wrapped(join_texts(phrases), f"  {role.upper()} " if role else "  ")
    reserve = load_reserve(subject)
    figures = Message(
        "terminal.figures",
        margin=reserve.margin,
        rule=reserve.set_by,
        life=life_texts.shortest_life_text(subject),
        size=_mass_and_price(subject),
    )
    terminal.print_wrapped(join_texts(filter(None, (figures, reserve.remark)), " "), "  ")
    reasons = [] if is_chosen else [selection.recommendation]
    terminal.print_wrapped(join_texts([*reasons, descriptions.capacity_text(subject)], " "), "  ")
    if selection.question and not is_chosen:
        terminal.print_wrapped(selection.question, "  ")
    terminal.print_bullets(_points_to_verify(subject))


def _points_to_verify(solution: Solution) -> list[str]:
    """Return the texts of a solution's open points, and of its notes that ask the user to verify something."""
    return [*(point.text for point in solution.open_points), *explanations.notes_to_verify(solution)]


def _print_checks_and_notes(solution: Solution, *, is_the_answer: bool) -> None:
    """Print the checks of a solution's axes, and its notes. If it is the answer, notes printed there are left out."""
    for role, configuration in solution.axes.items():
        print_checks(configuration, role)
    already_printed = set(_points_to_verify(solution)) if is_the_answer else set()
    terminal.print_heading(Message("terminal.notes_on", axis=solution.axis))
    terminal.print_bullets(note for note in solution.notes if note not in already_printed)


def _print_alternatives(selection: Selection) -> None:
    """Print the upgrade path, if there is one: a line for each step, with its price or mass, margin and parts."""
    steps = alternatives.alternative_rows(selection)
    if not steps:
        return
    terminal.print_heading(alternatives.title(selection))
    margins = [Message("proposal.margin", margin=step.solution.margin) for step in steps]
    cost_width = max(len(step.cost) for step in steps)
    margin_width = max(map(len, margins))
    for step, margin in zip(steps, margins, strict=True):
        remarks = filter(None, (step.is_recommended and Message("staircase.recommended"), step.points))
        text = " ".join([for_current_reader(step.parts), *(f"({remark})" for remark in remarks)])
        terminal.print_wrapped(text, f"  {step.cost:>{cost_width}}  {margin:<{margin_width}}  ")


def _mass_and_price(solution: Solution) -> str:
    """Format a solution's mass, followed by its price if it has one."""
    mass = figure(solution.mass_kg, "kg")
    return mass if solution.price is None else f"{mass}, {money(solution.price, solution.currency)}"


def _print_ranking(selection: Selection, limit: int | None) -> None:
    """Print the table of the first `limit` solutions. With None, it has all of them, followed by the highlights."""
    order = for_current_reader(explanations.RANK_LABELS[selection.rank])
    terminal.print_heading(f"{descriptions.compliant_count_text(selection)}; {order}")
    header = _format_ranking_row(
        "#",
        Message("label.axis_and_parts"),
        Message("label.life"),
        Message("label.margin"),
        Message("label.mass"),
        Message("label.set_by"),
    )
    print(header)
    for number, solution in enumerate(islice(selection.stream(), limit), 1):
        _print_ranked_solution(number, solution)
    if not limit:  # the short answer has the alternatives instead
        highlights = [highlight for highlight in selection.highlights if highlight.key != "recommended"]
        terminal.print_pairs(
            [(highlight.title, _summarise_solution(highlight.solution, highlight.remark)) for highlight in highlights]
        )
    if selection.setup.prices and not alternatives.is_by_price(selection):
        terminal.print_wrapped(Message("terminal.none_cheapest"), "  ")


def _summarise_solution(solution: Solution, remark: str) -> str:
    """Return one line with a solution's axis and kit, margin, mass and price, and the remark in brackets."""
    kit = solution.chosen.kit if isinstance(solution, Configuration) else None
    codes = f"{solution.axis}, {kit.code}" if kit else solution.axis
    text = f"{codes}: {Message('proposal.margin', margin=solution.margin)}, {_mass_and_price(solution)}"
    return f"{text} ({for_current_reader(remark)})" if remark else text


def _format_ranking_row(number: int | str, code: str, life: str, margin: str, mass: str, rule: str) -> str:
    """Align the cells of one row of the ranking. A long code gets its own line, so the figures stay in column."""
    if len(code) > _CODE_WIDTH:
        return f"{number:>2} {code}\n{_format_ranking_row('', '', life, margin, mass, rule)}"
    return terminal.wrap(rule, f"{number:>2} {code:<{_CODE_WIDTH}} {life:>15} {margin:>10} {mass:>7} ")


def _print_ranking_row(number: int, name: str, solution: Solution) -> None:
    """Print a solution's row of the ranking: its number, name, life, margin, mass and the rule that sets the margin."""
    # There is no room to say which limits are estimates. The checks say so.
    governing_role = getattr(solution, "governing_axis", "")
    rule = rule_name(descriptions.with_role(governing_role, solution.governing or "-"))
    life = life_texts.shortest_life_text(solution)
    mass = figure(solution.mass_kg, "kg")
    print(_format_ranking_row(number, name, life, percent(solution.margin), mass, rule))


def _print_ranked_solution(number: int, solution: Solution) -> None:
    """Print a solution's row of the ranking, and under it its parts, price and open points."""
    if isinstance(solution, System):
        _print_ranking_row(number, Message("label.system"), solution)
        details = [descriptions.with_role(role, configuration.axis) for role, configuration in solution.axes.items()]
        if solution.way_of_mounting:
            details.append(solution.way_of_mounting)
    else:
        _print_ranking_row(number, solution.axis, solution)
        details = descriptions.accessory_texts(solution.axes[""])
    if solution.price is not None:
        details.append(money(solution.price, solution.currency))
    if details:
        terminal.print_wrapped(join_texts(details), "     ")
    if points := descriptions.open_points_text(solution):
        terminal.print_wrapped(points, "     ! ")


def _format_check_row(rule: str, demand: str, capacity: str, margin: str, status: str) -> str:
    """Align the cells of one row in the table of checks."""
    return f"  {rule:<{_RULE_WIDTH}} {demand:>10} {capacity:>15} {margin:>10}  {status}"


def _format_check(check: Check) -> str:
    """Return a check as a row of the table of checks, or as a wrapped sentence if that row would be too long."""
    status = translated("doubtful" if check.doubtful else check.status)
    if check.status == "fail":
        status = status.upper()
    if check.status != "unverified":
        status += f", {translated(check.basis)}"
    rule = rule_name(check.rule.id)
    demand = format_value(check.shown(check.demand), "text")
    capacity = format_value(check.shown(check.capacity), "text")
    row = _format_check_row(rule, demand, capacity, percent(check.margin), status)
    if len(row) <= _MAX_CHECK_ROW_LENGTH:
        return row
    return terminal.wrap(f"{status}: {for_current_reader(check.message)}", f"  {rule:<{_RULE_WIDTH}} ")


def print_checks(configuration: Configuration, role: str = "") -> None:
    """Print the table of one axis's checks, its life and what its motor must deliver, and then its support axis's.

    `role` is the axis's place in a system, such as "x", and is empty for a single axis.
    """
    terminal.print_heading(Message("terminal.checks_of", axis=descriptions.with_role(role, configuration.axis)))
    if accessories := configuration.codes[1:]:
        terminal.print_wrapped(Message("terminal.with_parts", parts=accessories), "  ")
    header = _format_check_row(
        Message("label.check"),
        Message("label.demand"),
        Message("label.capacity"),
        Message("label.margin"),
        Message("label.status"),
    )
    print(header)
    for check in configuration.checks:
        print(_format_check(check))
    life = life_texts.life_text(configuration.duty, configuration.life_km)
    terminal.print_wrapped(life, f"  {Message('label.life')}: ")
    if figures := [f"{label} {value}" for label, value in descriptions.motor_demand(configuration)]:
        place = descriptions.motor_demand_location(configuration)
        terminal.print_wrapped(Message("terminal.motor_demand", place=place, figures=figures), "  ")
    if configuration.support:
        print_checks(configuration.support)


def _print_rejected(selection: Selection, *, in_full: bool) -> None:
    """Print all rejected axes with all their reasons or, unless `in_full`, the nearest few with one reason each."""
    if not selection.rejected:
        return
    terminal.print_heading(Message("label.rejected_axes") if in_full else Message("terminal.nearest_axes"))
    if not in_full:
        for rejection in sorted(selection.rejected, key=attrgetter("distance"))[:_REJECTED_SHOWN]:
            name = descriptions.with_role(rejection.role, rejection.shown_as)
            terminal.print_wrapped(rejection.reasons[0], f"  {name} ")
        return
    # Axes that are rejected for the very same reasons share one entry.
    for (role, reasons), group in groupby(selection.rejected, attrgetter("role", "reasons")):
        codes = ", ".join(rejection.shown_as for rejection in group)
        terminal.print_wrapped(Message("word.as_axis", role=role, about=codes) if role else codes, "  ")
        terminal.print_bullets(reasons, indent=4)


def _print_nothing_complies(selection: Selection) -> None:
    """Print that nothing complies, what stands in the way, and the changes to the application that would help."""
    terminal.print_heading(Message("label.nothing_complies"), first=True)
    for text in filter(None, (selection.obstacle, selection.rests_on)):
        terminal.print_wrapped(text, "  ")
    terminal.print_wrapped(descriptions.relaxations_intro(selection), "  ")
    for relaxation in selection.relaxations:
        text = f"{for_current_reader(relaxation.message)}: {relaxation.best.axis}"
        points = descriptions.open_points_text(relaxation.best)
        terminal.print_bullets([f"{text} ({points})" if points else text])
