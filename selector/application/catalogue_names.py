"""Checks the keys that name something in the catalogue, such as a series or a maker, and corrects their spelling."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from selector.application.keys import Application
from selector.application.model import normalise_keys
from selector.application.parsing.words import entries_by_word
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import key_form


class CarriedPart(NamedTuple):
    """A cylinder or guide that an axis carries on an interface plate."""

    series: str
    size: int


def read_application(given: Mapping[str, Any], catalogue: Catalogue) -> Application:
    """Parse one axis's keys, and spell its series, makers and carried part as the catalogue does.

    Raise InputError if a value is invalid or a name is unknown.
    """
    application = Application.read(given)
    changes: dict[str, object] = {}
    if application.series:
        changes["series"] = tuple(dict.fromkeys(_resolve_series(name, catalogue) for name in application.series))
    if application.maker:
        changes["maker"] = _resolve_makers(application.maker, catalogue)
    if application.carries:
        part = carried_part(application.carries, catalogue)
        changes["carries"] = f"{part.series}{part.size}"
    if application.lead:
        _refuse_ambiguous_lead(normalise_keys(given)["lead"], catalogue)
    return application.model_copy(update=changes) if changes else application


def refuse_standalone_families(application: Application, role: str, catalogue: Catalogue) -> None:
    """Raise InputError if a system's axis `role` is limited to series or makers whose axes cannot be in any system.

    Otherwise the search would only report that every axis which fits that role is of another series.
    """
    families = catalogue.families.values()
    for key in ("series", "maker"):
        requested = set(getattr(application, key) or ())
        usable_in_systems = {getattr(family, key) for family in families if family.places}
        standalone_only = {getattr(family, key) for family in families if not family.places} - usable_in_systems
        if requested and requested <= standalone_only:
            titles = [family.title for family in catalogue.families_for(role)]
            message = Message("refusal.no_place", asked=sorted(requested), role=role, families=titles)
            raise InputError(message, field=key)


def flange_notes(application: Application, catalogue: Catalogue) -> list[Message]:
    """Return notes on the requested motor flanges that were matched by a standard's name, or that no kit has.

    Raise InputError if no kit has any of them.
    """
    requested = application.motor_flange or ()
    kits_by_name = {name: [kit for kit in catalogue.kits if name in kit.flange_names] for name in requested}
    unknown = [name for name in requested if not kits_by_name[name]]
    if requested and len(unknown) == len(requested):
        available = sorted({name for kit in catalogue.kits for name in kit.flange_names}) or [Message("word.none")]
        raise InputError(Message("refusal.no_flange", asked=requested, flanges=available), field="motor_flange")
    standard_matches = (
        Message("flange.standard", name=name, flange=kit.flange, shaft=kit.shaft_mm)
        for name in requested
        for kit in kits_by_name[name]
        if name != kit.flange
    )
    notes = list(dict.fromkeys(standard_matches))
    if unknown:
        notes.append(Message("flange.unknown", names=unknown))
    return notes


def carried_part(name: str, catalogue: Catalogue) -> CarriedPart:
    """Return the series and size of the cylinder or guide that `name` describes. Raise InputError if it is unknown.

    The letters that end a series' name may be left out.
    """
    compact_name = re.sub(r"[\W_]|SERIES|SIZE|CYLINDER|GUIDE", "", name.upper())  # without punctuation and filler words
    plates = {plate.carried_series: plate for plate in catalogue.plates if plate.style == "cylinder"}
    full_spellings = {re.sub(r"[\W_]", "", series): series for series in plates}
    short_spellings = {digits[0]: series for series in plates if (digits := re.match(r"\d{2,}", series))}
    for spelling, series in (full_spellings | short_spellings).items():
        # The series is followed by a size of two or three digits, which may have leading zeros.
        if match := re.fullmatch(rf"{re.escape(spelling)}0*([1-9][0-9]{{1,2}})", compact_name):
            return CarriedPart(series, int(match[1]))
    examples = [plate.carried_name for plate in plates.values()]
    raise InputError(Message("refusal.not_carried", given=name, examples=examples), field="carries")


def _resolve_series(name: str, catalogue: Catalogue) -> str:
    """Return the catalogue's code for the series with this code, name or alias. Raise InputError if there is none.

    A type of drive, such as "belt", stands for every axis that has it. It is returned as it is, unless those axes make
    up exactly one series.
    """
    if drive := entries_by_word("drive").get(key_form(name)):
        series_with_drive = {axis.series for axis in catalogue.axes if axis.drive == drive}
        their_drives = {axis.drive for axis in catalogue.axes if axis.series in series_with_drive} - {"none"}
        return series_with_drive.pop() if len(series_with_drive) == len(their_drives) == 1 else drive
    series_by_spelling = {
        key_form(spelling): family.series
        for family in catalogue.families.values()
        for spelling in (family.series, family.name, *family.aliases)
    }
    return _look_up_name(name, series_by_spelling, "series")


def _resolve_makers(names: tuple[str, ...], catalogue: Catalogue) -> tuple[str, ...]:
    """Return the distinct makers as the catalogue spells them. Raise InputError if one is unknown."""
    makers_by_spelling = {key_form(maker): maker for maker in catalogue.codes.makers}
    # The value was split at its commas, but a comma may also be part of one maker's name.
    rejoined = ", ".join(names)
    if key_form(rejoined) in makers_by_spelling:
        names = (rejoined,)
    return tuple(dict.fromkeys(_look_up_name(name, makers_by_spelling, "maker") for name in names))


def _look_up_name(name: str, names_by_spelling: Mapping[str, str], key: str) -> str:
    """Return the catalogue's form of a typed name. If it is unknown, raise InputError for `key` with the choices."""
    spelling = key_form(name)
    if spelling not in names_by_spelling:
        choices = list(dict.fromkeys(names_by_spelling.values()))
        hint = suggestion(spelling, choices, names_by_spelling)
        raise InputError(Message("refusal.unknown_choice", given=name, choices=choices, hint=hint), field=key)
    return names_by_spelling[spelling]


def _refuse_ambiguous_lead(typed: object, catalogue: Catalogue) -> None:
    """Raise InputError if a text such as `2,5` could mean either two leads or a lead of 2.5 mm in the catalogue."""
    if not isinstance(typed, str):
        return
    for whole, decimals in re.findall(r"(\d{1,3}),(\d{1,3})", typed):
        lead_mm = float(f"{whole}.{decimals}")
        if not lead_mm.is_integer() and any(axis.lead_mm == lead_mm for axis in catalogue.axes):
            raise InputError(Message("refusal.lead_or_leads", given=typed, lead=lead_mm), field="lead")
