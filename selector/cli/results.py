"""A selection, and a configuration's checks, as the terminal shows them."""

from itertools import groupby, islice

from selector.application.job import Job
from selector.cli import terminal
from selector.i18n.languages import translated
from selector.i18n.messages import Message, for_current_reader, format_value, join_texts, rule_name
from selector.i18n.text import figure, money, percent
from selector.rendering import alternatives, descriptions, views
from selector.rendering.reserve import load_reserve
from selector.results.assumptions import defaults_that_matter
from selector.results.configurations import Configuration, Solution, System
from selector.selection import Selection

_CODE_WIDTH = 20
_ALWAYS = ("prices.", "flange.")
"""The caveats that even the short answer has."""
_AXES_SHOWN, _SYSTEMS_SHOWN, _REJECTED_SHOWN = 3, 1, 6


def print_job(job: Job, assumptions: list[Message], *, in_full: bool = True) -> None:
    terminal.heading(Message("label.application") + (f": {job.application.name}" if job.application.name else ""))
    mattering = [each for each, _ in defaults_that_matter(assumptions)]
    assumed = descriptions.defaults(assumptions) if in_full else join_texts(mattering, "; ")
    terminal.pairs([*descriptions.job_facts(job), *([(Message("label.assumed"), assumed)] if assumed else [])])
    terminal.bullets(each for each in descriptions.caveats(assumptions) if in_full or each.topic.startswith(_ALWAYS))


def print_selection(selection: Selection, chosen: Solution | None, *, in_full: bool, lists_all: bool) -> None:
    """The answer first. `lists_all` is for a user who has said how long the list should be."""
    subject = chosen or selection.recommended
    if selection.complies:
        _print_answer(selection, subject, is_chosen=chosen is not None and chosen is not selection.recommended)
        _print_steps(selection)
    else:
        _print_nothing_complies(selection)
    print_job(selection.job, selection.assumptions, in_full=in_full)
    if selection.complies:
        most = _SYSTEMS_SHOWN if selection.job.is_system else _AXES_SHOWN
        _print_list(selection, None if in_full or lists_all else most)
    if (in_full or chosen) and (subject := subject or selection.choose()):
        for role, configuration in subject.axes.items():
            print_checks(configuration, role)
        is_told_above = chosen is not None or selection.recommended is not None
        told = {*(point.text for point in subject.open_points), *views.notes_to_verify(subject)}
        terminal.heading(Message("terminal.notes_on", axis=subject.axis))
        terminal.bullets(each for each in subject.notes if not (is_told_above and each in told))
    if in_full or not selection.complies:
        _print_rejected(selection, in_full=in_full)
    if not in_full:
        print()
        terminal.write(Message("terminal.explain_hint"))


def _print_answer(selection: Selection, subject: Solution | None, *, is_chosen: bool) -> None:
    if subject is None:
        terminal.write(join_texts(filter(None, (selection.recommendation, selection.question)), " "))
        return
    terminal.heading(
        f"{Message('label.chosen') if is_chosen else Message('summary.recommended')}: {subject.axis}", first=True
    )
    for role, each in subject.axes.items():
        parts = descriptions.accessories_of(each)
        about = [descriptions.in_words(each), *([Message("terminal.with_parts", parts=parts)] if parts else [])]
        terminal.write(join_texts(about), f"  {role.upper()} " if role else "  ")
    life, size = descriptions.life_of(subject), _mass_and_price(subject)
    reserve = load_reserve(subject)
    figures = Message("terminal.figures", margin=reserve.margin, rule=reserve.set_by, life=life, size=size)
    terminal.write(join_texts(filter(None, (figures, reserve.remark)), " "), "  ")
    why = [] if is_chosen else [selection.recommendation]
    terminal.write(join_texts([*why, descriptions.headroom_text(selection.setup, subject)], " "), "  ")
    if selection.question and not is_chosen:
        terminal.write(selection.question, "  ")
    terminal.bullets([*(point.text for point in subject.open_points), *views.notes_to_verify(subject)])


def _print_steps(selection: Selection) -> None:
    if not (steps := alternatives.steps_of(selection)):
        return
    terminal.heading(alternatives.title(selection))
    margins = [Message("proposal.margin", margin=each.solution.margin) for each in steps]
    cost_width, margin_width = (max(map(len, each)) for each in ([step.cost for step in steps], margins))
    for step, margin in zip(steps, margins, strict=True):
        remarks = filter(None, (step.is_recommended and Message("staircase.recommended"), step.points))
        about = " ".join([for_current_reader(step.parts), *(f"({each})" for each in remarks)])
        terminal.write(about, f"  {step.cost:>{cost_width}}  {margin:<{margin_width}}  ")


def _mass_and_price(solution: Solution) -> str:
    mass = figure(solution.mass_kg, "kg")
    return mass if solution.price is None else f"{mass}, {money(solution.price, solution.currency)}"


def _print_list(selection: Selection, most: int | None) -> None:
    terminal.heading(f"{descriptions.compliant_count(selection)}; {for_current_reader(views.RANKED[selection.rank])}")
    print(
        _row(
            "#",
            Message("label.axis_and_parts"),
            Message("label.life"),
            Message("label.margin"),
            Message("label.mass"),
            Message("label.set_by"),
        )
    )
    for number, solution in enumerate(islice(selection.stream(), most), 1):
        _print_solution(number, solution)
    if not most:  # the short answer has the steps instead
        others = [each for each in selection.highlights if each.key != "recommended"]
        terminal.pairs([(each.title, _summary(each.solution, each.remark)) for each in others])
    if selection.setup.prices and not alternatives.is_by_price(selection):
        terminal.write(Message("terminal.none_cheapest"), "  ")


def _summary(solution: Solution, remark: str) -> str:
    kit = solution.chosen.kit if isinstance(solution, Configuration) else None
    codes = f"{solution.axis}, {kit.code}" if kit else solution.axis
    text = f"{codes}: {Message('proposal.margin', margin=solution.margin)}, {_mass_and_price(solution)}"
    return f"{text} ({for_current_reader(remark)})" if remark else text


def _row(number: object, code: str, life: str, margin: str, mass: str, rule: str) -> str:
    if len(code) > _CODE_WIDTH:  # its figures stay in their columns
        return f"{number:>2} {code}\n{_row('', '', life, margin, mass, rule)}"
    return terminal.wrapped(rule, f"{number:>2} {code:<{_CODE_WIDTH}} {life:>15} {margin:>10} {mass:>7} ")


def _print_row(number: object, name: str, solution: Solution) -> None:
    # Which limits are estimates is left to the checks, for want of room.
    rule = rule_name(descriptions.with_role(getattr(solution, "governing_axis", ""), solution.governing or "-"))
    life, mass = descriptions.life_of(solution), figure(solution.mass_kg, "kg")
    print(_row(number, name, life, percent(solution.margin), mass, rule))


def _print_solution(number: int, solution: Solution) -> None:
    if isinstance(solution, System):
        _print_row(number, Message("label.system"), solution)
        about = [descriptions.with_role(role, each.axis) for role, each in solution.axes.items()]
        about += [solution.way_of_mounting] if solution.way_of_mounting else []
    else:
        _print_row(number, solution.axis, solution)
        about = descriptions.accessories_of(solution.axes[""])
    if solution.price is not None:
        about.append(money(solution.price, solution.currency))
    if about:
        terminal.write(join_texts(about), " " * 5)
    if points := descriptions.open_points_text(solution):
        terminal.write(points, "     ! ")


def _check_row(rule: str, demand: str, capacity: str, margin: str, status: str) -> str:
    return f"  {rule:<19} {demand:>10} {capacity:>15} {margin:>10}  {status}"


def print_checks(configuration: Configuration, role: str = "") -> None:
    terminal.heading(Message("terminal.checks_of", axis=descriptions.with_role(role, configuration.axis)))
    if accessories := configuration.codes[1:]:
        terminal.write(Message("terminal.with_parts", parts=accessories), "  ")
    print(
        _check_row(
            Message("label.check"),
            Message("label.demand"),
            Message("label.capacity"),
            Message("label.margin"),
            Message("label.status"),
        )
    )
    for check in configuration.checks:
        status = translated("doubtful" if check.doubtful else check.status)
        status = status.upper() if check.status == "fail" else status
        status += "" if check.status == "unverified" else f", {translated(check.basis)}"
        demand, capacity = (format_value(check.shown(each), "text") for each in (check.demand, check.capacity))
        row = _check_row(rule_name(check.rule.id), demand, capacity, percent(check.margin), status)
        if len(row) > 80:
            row = terminal.wrapped(
                f"{status}: {for_current_reader(check.message)}", f"  {rule_name(check.rule.id):<19} "
            )
        print(row)
    terminal.write(descriptions.life_text(configuration.duty, configuration.life_km), f"  {Message('label.life')}: ")
    if figures := [f"{label} {value}" for label, value in descriptions.motor_demand(configuration)]:
        place = descriptions.drive_place(configuration)
        terminal.write(Message("terminal.motor_demand", place=place, figures=figures), "  ")
    if configuration.support:
        print_checks(configuration.support)


def _print_rejected(selection: Selection, *, in_full: bool) -> None:
    if not selection.rejected:
        return
    terminal.heading(Message("label.rejected_axes") if in_full else Message("terminal.nearest_axes"))
    if not in_full:
        for each in sorted(selection.rejected, key=lambda each: each.distance)[:_REJECTED_SHOWN]:
            terminal.write(each.reasons[0], f"  {descriptions.with_role(each.role, each.shown_as)} ")
        return
    # Axes that are out for the very same reasons share them.
    for (role, reasons), group in groupby(selection.rejected, lambda each: (each.role, each.reasons)):
        codes = ", ".join(each.shown_as for each in group)
        terminal.write(Message("word.as_axis", role=role, about=codes) if role else codes, "  ")
        terminal.bullets(reasons, 4)


def _print_nothing_complies(selection: Selection) -> None:
    terminal.heading(Message("label.nothing_complies"), first=True)
    for text in filter(None, (selection.obstacle, selection.rests_on)):
        terminal.write(text, "  ")
    terminal.write(descriptions.easing_lead(selection), "  ")
    for each in selection.relaxations:
        points = descriptions.open_points_text(each.best)
        terminal.bullets([f"{for_current_reader(each.message)}: {each.best.axis}" + (f" ({points})" if points else "")])
