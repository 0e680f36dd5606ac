"""A selection, and a configuration's checks, as the terminal shows them."""

from itertools import groupby, islice

from selector.application.duty import Duty
from selector.application.reading import Job
from selector.cli import terminal
from selector.languages import translated
from selector.rendering import descriptions, views
from selector.results.configurations import Configuration, Solution, System
from selector.results.selection import Selection
from selector.text import figure, money, percent
from selector.wording import Message, joined, reworded, rule_name, say, worded

_CODE_WIDTH = 20
_ALWAYS = ("prices.", "flange.")
"""The caveats that even the short answer has."""
_AXES_SHOWN, _SYSTEMS_SHOWN, _REJECTED_SHOWN = 5, 2, 6


def print_job(job: Job, assumptions: list[Message], *, in_full: bool = True) -> None:
    terminal.heading(say("Application") + (f": {job.application.name}" if job.application.name else ""))
    mattering = [each for each, _ in views.defaults_that_matter(assumptions)]
    assumed = descriptions.defaults(assumptions) if in_full else joined(mattering, "; ")
    terminal.pairs([*descriptions.job_facts(job), *([(say("Assumed"), assumed)] if assumed else [])])
    terminal.bullets(each for each in descriptions.caveats(assumptions) if in_full or each.topic.startswith(_ALWAYS))


def print_selection(selection: Selection, chosen: Solution | None, *, in_full: bool, lists_all: bool) -> None:
    """The answer first. `lists_all` is for a user who has said how long the list should be."""
    subject = chosen or selection.recommended
    if selection.complies:
        _print_answer(selection, subject, is_chosen=chosen is not None and chosen is not selection.recommended)
    else:
        _print_nothing_complies(selection)
    print_job(selection.job, selection.assumptions, in_full=in_full)
    if selection.complies:
        most = _AXES_SHOWN if isinstance(selection.job, Duty) else _SYSTEMS_SHOWN
        _print_list(selection, None if in_full or lists_all else most)
    if (in_full or chosen) and (subject := subject or selection.choose()):
        for role, configuration in subject.axes.items():
            print_checks(configuration, role)
        terminal.heading(say("Notes on {axis}", axis=subject.axis))
        terminal.bullets(subject.notes)
    if in_full or not selection.complies:
        _print_rejected(selection, in_full=in_full)
    if not in_full:
        print()
        terminal.write(say("--explain adds every check, assumption and rejected axis."))


def _print_answer(selection: Selection, subject: Solution | None, *, is_chosen: bool) -> None:
    if subject is None:
        terminal.write(selection.recommendation)
        return
    terminal.heading(f"{say('Chosen') if is_chosen else say('Recommended')}: {subject.axis}", first=True)
    for role, each in subject.axes.items():
        if parts := descriptions.accessories_of(each):
            terminal.write(say("with {parts:commas}", parts=parts), f"  {role.upper()} " if role else "  ")
    figures = {
        "margin": subject.margin,
        "rule": subject.governed_by,
        "life": descriptions.life_of(subject),
        "size": _size(subject),
    }
    terminal.write(say("Margin {margin:percent}, set by {rule}. Life {life}. {size}.", **figures), "  ")
    why = [] if is_chosen else [selection.recommendation]
    terminal.write(joined([*why, descriptions.headroom_text(selection.setup, subject)], " "), "  ")
    terminal.bullets([*(point.text for point in subject.open_points), *views.notes_to_verify(subject)])


def _size(solution: Solution) -> str:
    mass = figure(solution.mass_kg, "kg")
    return mass if solution.price is None else f"{mass}, {money(solution.price, solution.currency)}"


def _print_list(selection: Selection, most: int | None) -> None:
    terminal.heading(f"{descriptions.compliant_count(selection)}; {reworded(views.RANKED[selection.rank])}")
    print(_row("#", say("Axis and parts"), say("Life"), say("Margin"), say("Mass"), say("Set by")))
    for number, solution in enumerate(islice(selection.stream(), most), 1):
        _print_solution(number, solution)
    shown = ("cheapest", "lightest")[: 1 if selection.setup.prices else 2]
    others = [each for each in selection.highlights if each.key != "recommended" and (not most or each.key in shown)]
    terminal.pairs([(each.title, _summary(each.solution, each.remark)) for each in others])
    if selection.setup.prices and not any(each.key == "cheapest" for each in selection.highlights):
        terminal.write(say("None has a price for every part, so none is called the cheapest."), "  ")


def _summary(solution: Solution, remark: str) -> str:
    kit = solution.chosen.kit if isinstance(solution, Configuration) else None
    codes = f"{solution.axis}, {kit.code}" if kit else solution.axis
    text = f"{codes}: {Message('proposal.margin', margin=solution.margin)}, {_size(solution)}"
    return f"{text} ({reworded(remark)})" if remark else text


def _row(number: object, code: str, life: str, margin: str, mass: str, rule: str) -> str:
    if len(code) > _CODE_WIDTH:  # its figures stay in their columns
        return f"{number:>2} {code}\n{_row('', '', life, margin, mass, rule)}"
    return terminal.wrapped(rule, f"{number:>2} {code:<{_CODE_WIDTH}} {life:>15} {margin:>10} {mass:>7} ")


def _print_row(number: object, name: str, solution: Solution) -> None:
    # Which limits are estimates is left to the checks, for want of room.
    rule = rule_name(f"{getattr(solution, 'governing_axis', '').upper()} {solution.governing or '-'}".strip())
    print(
        _row(
            number, name, descriptions.life_of(solution), percent(solution.margin), figure(solution.mass_kg, "kg"), rule
        )
    )


def _print_solution(number: int, solution: Solution) -> None:
    if isinstance(solution, System):
        _print_row(number, say("System"), solution)
    about = [f"{role.upper()} {each.axis}" for role, each in solution.axes.items() if role]
    if isinstance(solution, System):
        about += [solution.way_of_mounting] if solution.way_of_mounting else []
    else:
        _print_row(number, solution.axis, solution)
        about += descriptions.accessories_of(solution)
    about += [] if solution.price is None else [money(solution.price, solution.currency)]
    if about:
        terminal.write(joined(about), " " * 5)
    if points := descriptions.open_points_text(solution):
        terminal.write(points, "     ! ")


def _check_row(rule: str, demand: str, capacity: str, margin: str, status: str) -> str:
    return f"  {rule:<19} {demand:>10} {capacity:>15} {margin:>10}  {status}"


def print_checks(configuration: Configuration, role: str = "") -> None:
    terminal.heading(say("Checks of {axis}", axis=f"{role.upper()} {configuration.axis}".strip()))
    if accessories := configuration.codes[1:]:
        terminal.write(say("with {parts:commas}", parts=accessories), "  ")
    print(_check_row(say("Check"), say("Demand"), say("Capacity"), say("Margin"), say("Status")))
    for check in configuration.checks:
        status = translated("doubtful" if check.doubtful else check.status)
        status = status.upper() if check.status == "fail" else status
        status += "" if check.status == "unverified" else f", {translated(check.basis)}"
        demand, capacity = (worded(check.shown(each), "text") for each in (check.demand, check.capacity))
        row = _check_row(rule_name(check.rule.id), demand, capacity, percent(check.margin), status)
        if len(row) > 80:
            row = terminal.wrapped(f"{status}: {reworded(check.message)}", f"  {rule_name(check.rule.id):<19} ")
        print(row)
    terminal.write(descriptions.life_text(configuration.duty, configuration.life_km), f"  {say('Life')}: ")
    if figures := [f"{label} {value}" for label, value in descriptions.motor_demand(configuration)]:
        place = descriptions.drive_place(configuration)
        terminal.write(
            say("The motor must deliver, {place}: {figures:semicolons}.", place=place, figures=figures), "  "
        )
    if configuration.support:
        print_checks(configuration.support)


def _print_rejected(selection: Selection, *, in_full: bool) -> None:
    if not selection.rejected:
        return
    terminal.heading(say("Rejected axes") if in_full else say("The nearest axes, and why they are out"))
    if not in_full:
        for each in sorted(selection.rejected, key=lambda each: each.distance)[:_REJECTED_SHOWN]:
            terminal.write(each.reasons[0], f"  {each.role.upper()} {each.shown_as} ".replace("   ", "  ", 1))
        return
    # Axes that are out for the very same reasons share them.
    for (role, reasons), group in groupby(selection.rejected, lambda each: (each.role, each.reasons)):
        codes = ", ".join(each.shown_as for each in group)
        terminal.write(Message("word.as_axis", role=role, about=codes) if role else codes, "  ")
        terminal.bullets(reasons, 4)


def _print_nothing_complies(selection: Selection) -> None:
    terminal.heading(say("Nothing complies"), first=True)
    for text in filter(None, (selection.obstacle, selection.rests_on)):
        terminal.write(text, "  ")
    terminal.write(descriptions.easing_lead(selection), "  ")
    for each in selection.relaxations:
        points = descriptions.open_points_text(each.best)
        terminal.bullets([f"{reworded(each.message)}: {each.best.axis}" + (f" ({points})" if points else "")])
