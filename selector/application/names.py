"""The keys whose values are names from the catalogue, spelled as it spells them."""

import re
from collections.abc import Mapping
from typing import Any

from selector.application.keys import Application
from selector.application.model import tidy_keys
from selector.application.words import meanings
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import key_form, suggestion


def read_application(given: Mapping[str, Any], catalogue: Catalogue) -> Application:
    """Raises InputError."""
    application = Application.read(given)
    changes: dict[str, Any] = {}
    if application.series:
        changes["series"] = tuple(dict.fromkeys(_series(name, catalogue) for name in application.series))
    if application.maker:
        # A comma parts several makers, unless it is within one's name.
        whole = ", ".join(application.maker)
        names = [whole] if key_form(whole) in map(key_form, catalogue.codes.makers) else application.maker
        changes["maker"] = tuple(dict.fromkeys(_maker(name, catalogue) for name in names))
    if application.carries:
        changes["carries"] = "{}{}".format(*carried_part(application.carries, catalogue))
    if application.lead:
        _refuse_a_decimal_comma(tidy_keys(given)["lead"], catalogue)
    return application.model_copy(update=changes) if changes else application


def refuse_without_place(application: Application, role: str, catalogue: Catalogue) -> None:
    """Or the reason given would be that all the axes which can stand there are of another series."""
    placeless = [each for each in catalogue.families.values() if not each.places]
    for key in ("series", "maker"):
        asked = set(getattr(application, key) or ())
        others = {getattr(each, key) for each in catalogue.families.values() if each.places}
        if asked and asked <= {getattr(each, key) for each in placeless} - others:
            titles = [each.title for each in catalogue.families_for(role)]
            raise InputError(Message("refusal.no_place", asked=sorted(asked), role=role, families=titles), field=key)


def flanges_read(application: Application, catalogue: Catalogue) -> list[Message]:
    """How the flanges asked for were taken. Raises InputError if no kit has any of them."""
    asked = application.motor_flange or ()
    kits = {name: [kit for kit in catalogue.kits if name in kit.flange_names] for name in asked}
    unknown = [name for name in asked if not kits[name]]
    if asked and len(unknown) == len(asked):
        flanges = sorted({name for kit in catalogue.kits for name in kit.flange_names}) or [Message("word.none")]
        raise InputError(Message("refusal.no_flange", asked=asked, flanges=flanges), field="motor_flange")
    standards = dict.fromkeys(
        Message("flange.standard", name=name, flange=kit.flange, shaft=kit.shaft_mm)
        for name in asked
        for kit in kits[name]
        if name != kit.flange
    )
    return [*standards, Message("flange.unknown", names=unknown)] if unknown else list(standards)


def _series(name: str, catalogue: Catalogue) -> str:
    """A kind of drive stands for every axis that has it."""
    families = catalogue.families.values()
    meant = {key_form(word): each.series for each in families for word in (each.series, each.name, *each.aliases)}
    if drive := meanings("drive").get(key_form(name)):
        having = {each.series for each in catalogue.axes if each.drive == drive}
        drives = {each.drive for each in catalogue.axes if each.series in having} - {"none"}
        return having.pop() if len(having) == len(drives) == 1 else drive
    return _one_of(name, meant, "series")


def _maker(name: str, catalogue: Catalogue) -> str:
    return _one_of(name, {key_form(maker): maker for maker in catalogue.codes.makers}, "maker")


def _one_of(name: str, meant: Mapping[str, str], key: str) -> str:
    if (word := key_form(name)) not in meant:
        choices = list(dict.fromkeys(meant.values()))
        hint = suggestion(word, choices, meant)
        raise InputError(Message("refusal.unknown_choice", given=name, choices=choices, hint=hint), field=key)
    return meant[word]


def carried_part(name: str, catalogue: Catalogue) -> tuple[str, int]:
    """The series and size of a cylinder or guide. The letters that end a series' name may be left out."""
    word = re.sub(r"[\W_]|SERIES|SIZE|CYLINDER|GUIDE", "", name.upper())
    plates = {plate.carried_series: plate for plate in catalogue.plates if plate.style == "cylinder"}
    whole = {re.sub(r"[\W_]", "", series): series for series in plates}
    shortened = {short[0]: series for series in plates if (short := re.match(r"\d{2,}", series))}
    for spelling, series in (whole | shortened).items():
        if match := re.fullmatch(rf"{re.escape(spelling)}0*([1-9][0-9]{{1,2}})", word):
            return series, int(match[1])
    examples = [plate.takes for plate in plates.values()]
    raise InputError(Message("refusal.not_carried", given=name, examples=examples), field="carries")


def _refuse_a_decimal_comma(given: object, catalogue: Catalogue) -> None:
    """A comma parts several leads, so 2,5 is ambiguous once the catalogue has a lead of 2.5 mm."""
    for whole, decimals in re.findall(r"(\d{1,3}),(\d{1,3})", given) if isinstance(given, str) else ():
        lead = float(f"{whole}.{decimals}")
        if not lead.is_integer() and any(each.lead_mm == lead for each in catalogue.axes):
            raise InputError(Message("refusal.lead_or_leads", given=given, lead=lead), field="lead")
