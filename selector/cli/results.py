"""A selection, and a configuration's checks, as the terminal shows them."""

from itertools import groupby

from selector.application.duty import Duty
from selector.application.reading import Job
from selector.cli import terminal
from selector.rendering import descriptions
from selector.results.configurations import Configuration, Solution, System
from selector.results.selection import Selection
from selector.rulebook.checks import Check
from selector.rulebook.quantities import Value
from selector.text import counted, figure, money, percent
from selector.wording import Message, worded

_CODE_WIDTH = 21
_RANKED = {"margin": "most margin", "fit": "tightest fit", "price": "cheapest", "mass": "lightest"}


def print_job(job: Job, assumptions: list[Message], *, first: bool = False) -> None:
    terminal.heading("Application" + (f": {job.application.name}" if job.application.name else ""), first=first)
    terminal.pairs([*descriptions.job_facts(job), ("Assumed", descriptions.defaults(assumptions) or "nothing")])
    terminal.bullets(descriptions.caveats(assumptions))


def print_selection(selection: Selection, chosen: Solution | None) -> None:
    print_job(selection.job, selection.assumptions, first=True)
    if not selection.total:
        _print_nothing_complies(selection)
        return
    terminal.heading(f"{counted(selection.total, 'configuration')} compl{'ies' if selection.total == 1 else 'y'}")
    terminal.pairs([(each.title, _summary(each.solution, each.remark)) for each in selection.highlights])
    terminal.say(selection.recommendation, "  Why recommended: " if selection.recommended else "  ")
    if selection.setup.prices and not any(each.key == "cheapest" for each in selection.highlights):
        terminal.say("None has a price for every part, so none is called the cheapest.", "  ")
    is_system = not isinstance(selection.job, Duty)
    shown = "All" if selection.every else f"The best of each {'set of axes' if is_system else 'axis'}"
    terminal.heading(f"{shown}, {_RANKED[selection.rank]} first" + (f" (top {selection.top})" if selection.top else ""))
    print(_row("#", "Axis and parts", "Life km", "Margin", "Mass kg", "Governing rule"))
    first = None
    for number, solution in enumerate(selection.stream(), 1):
        first = first or solution
        _print_solution(number, solution)
    subject = chosen or first
    assert subject is not None
    if chosen:
        for role, configuration in chosen.axes.items():
            print_checks(configuration, role)
    _print_notes(subject, "the chosen configuration" if chosen else "no. 1", with_drive=not chosen)
    _print_rejected(selection)


def _summary(solution: Solution, remark: str) -> str:
    figures = [f"margin {percent(solution.margin)}", figure(solution.mass_kg, "kg", 3)]
    figures += [money(solution.price, solution.currency)] * (solution.price is not None)
    kit = solution.chosen.kit if isinstance(solution, Configuration) else None
    return f"{solution.axis}{f' with {kit.code}' if kit else ''}: {', '.join(figures)}" + (
        f" ({remark})" if remark else ""
    )


def _row(number: object, code: str, life: str, margin: str, mass: str, rule: str) -> str:
    if len(code) > _CODE_WIDTH:  # its figures stay in their columns
        return f"{number:>3} {code}\n{_row('', '', life, margin, mass, rule)}"
    rule = rule.replace("(estimate)", "(est.)")
    return f"{number:>3} {code:<{_CODE_WIDTH}} {life:>9} {margin:>8} {mass:>7}  {rule}".rstrip()


def _life(km: float | None) -> str:
    return (
        figure(km)
        if km is None or km < 1e7 or km == float("inf")
        else f"{km:.1e}".replace("e+0", "e").replace("e+", "e")
    )


def _print_row(number: object, name: str, solution: Solution) -> None:
    rule = solution.governed_by.replace("_deflection", "")
    print(_row(number, name, _life(solution.life_km), percent(solution.margin), f"{solution.mass_kg:.1f}", rule))


def _print_solution(number: int, solution: Solution) -> None:
    indent = " " * 6
    if isinstance(solution, System):
        _print_row(number, "System", solution)
    for role, each in solution.axes.items():
        _print_row("" if role else number, f"{role.upper()} {each.axis}".strip(), each)
        price = [f"total {money(each.price, each.currency)}"] * (not role and each.price is not None)
        terminal.say(", ".join(descriptions.accessories_of(each) + price), indent)
    if isinstance(solution, System):
        about = [f"Y: {solution.way_of_mounting}"] * bool(solution.way_of_mounting)
        about += [f"total {money(solution.price, solution.currency)}"] * (solution.price is not None)
        if about:
            terminal.say("; ".join(about), indent)
    if points := descriptions.open_points_text(solution):
        terminal.say(points, indent + "! ")


def _print_notes(solution: Solution, name: str, *, with_drive: bool) -> None:
    terminal.heading(f"Notes on {name}")
    for role, configuration in solution.axes.items() if with_drive else ():
        terminal.bullets([f"{role.upper()}{': ' * bool(role)}{_drive(configuration)}"])
    terminal.bullets(solution.notes)


def _drive(configuration: Configuration) -> str:
    figures = ", ".join(
        f"{label[0].lower() + label[1:] if label[1].islower() else label} {value}"
        for label, value in descriptions.motor_demand(configuration)
        if label != descriptions.HOLDING
    )
    return f"The motor must deliver, {descriptions.drive_place(configuration)}: {figures}."


def _check_row(rule: str, demand: str, capacity: str, margin: str, status: str) -> str:
    return f"  {rule:<21} {demand:>12} {capacity:>13} {margin:>9}  {status}"


def _brief(value: Value, check: Check) -> str:
    return f"{_life(value)} km" if check.rule.unit == "km" and isinstance(value, float) else worded(check.shown(value))


def print_checks(configuration: Configuration, role: str = "") -> None:
    terminal.heading(f"Checks of {role.upper()}{' ' * bool(role)}{configuration.axis}")
    if accessories := configuration.codes[1:]:
        terminal.say(", ".join(accessories), "  with ")
    print(_check_row("Rule", "Demand", "Capacity", "Margin", "Status, basis"))
    for check in configuration.checks:
        status = (
            "doubtful" if check.doubtful else {"fail": "FAIL"}.get(check.status, check.status)
        ) + f", {check.basis}" * (check.status != "unverified")
        figures = (_brief(check.demand, check), _brief(check.capacity, check))
        row = _check_row(check.rule.id, *figures, percent(check.margin), status)
        if len(row) > 80:
            row = terminal.wrapped(f"{status}: {check.message}", f"  {check.rule.id:<21} ")
        print(row)
    terminal.say(descriptions.life_text(configuration.duty, configuration.life_km), "  Life: ")
    terminal.say(f"{percent(configuration.margin)}, {configuration.governed_by}", "  Margin: ")
    if configuration.drive:
        terminal.say(_drive(configuration), "  ")
    if configuration.support:
        print_checks(configuration.support, "the support")


def _print_rejected(selection: Selection) -> None:
    if not selection.rejected:
        return
    terminal.heading("Rejected")
    # Axes that are out for the very same reasons share them.
    for (role, reasons), group in groupby(selection.rejected, lambda each: (each.role, each.reasons)):
        terminal.say(", ".join(each.axis for each in group), f"  as {role.upper()}: " if role else "  ")
        terminal.bullets(reasons, 4)


def _print_nothing_complies(selection: Selection) -> None:
    terminal.heading("Nothing complies")
    for text in filter(None, (selection.obstacle, selection.rests_on)):
        terminal.say(text, "  ")
    terminal.say(descriptions.easing_lead(selection), "  ")
    for each in selection.relaxations:
        points = descriptions.open_points_text(each.best)
        terminal.bullets([f"{each.message}: {each.best.axis}" + (f" ({points})" if points else "")])
    _print_rejected(selection)
