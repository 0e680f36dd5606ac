"""The pictures that follow the form, even while it is incomplete or has mistakes."""

from markupsafe import Markup

from selector.application.duty import orientation_at
from selector.application.job import Job
from selector.application.keys import Application
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.rendering import charts, views
from selector.rendering.sketches import SystemShape, axis_sketch, system_sketch
from selector.web.form import Form

_DRAWN = ("orientation", "incline", "offset_x", "offset_y", "offset_z")


def sketch(form: Form, job: Job | None, catalogue: Catalogue) -> dict[str, str]:
    picture, caption = _of_system(form, catalogue) if form.layout else _of_axis(form.keys, job, catalogue)
    return {"picture": picture, "caption": caption}


def _of_system(form: Form, catalogue: Catalogue) -> tuple[Markup, str]:
    keys = form.keys
    far_ends = (name for name in ("support", "twin") if keys.get(f"x.{name}") == "true" and "y" in form.layout)
    on_plate = any(each.series == keys.get("z.series") for each in catalogue.families_for("y"))
    shape = SystemShape(form.layout, next(far_ends, ""), keys.get("x.orientation") == "side", on_plate)
    return system_sketch(shape, legend=None), Message("sketch.system_caption")


def _of_axis(keys: dict[str, str], job: Job | None, catalogue: Catalogue) -> tuple[Markup, str]:
    try:
        stated = Application.read({name: keys.get(name) for name in _DRAWN})
    except InputError:
        stated = Application.read({})
    orientation = stated.orientation or orientation_at(stated.incline or 0)
    families = [each for each in catalogue.families.values() if keys.get("series", each.series) == each.series]
    centred = [each.title for each in families if each.offsets_from == "centre_line"]
    from_centre_line = bool(centred) and len(centred) == len(families)
    caption = Message("sketch.axis_caption")
    if centred and (from_centre_line or orientation == "vertical"):
        caption = Message("sketch.centre_line_caption", about=caption, families=centred)
    offsets = (stated.offset_x or 0, stated.offset_y or 0, stated.offset_z or 0)
    marks = views.marks_of(job.payload_duty) if job and not job.is_system else []
    picture = axis_sketch(
        orientation,
        stated.incline or 0,
        offsets if any(offsets) or marks else None,
        from_centre_line=from_centre_line,
        marks=marks,
        has_legend=False,
    )
    return picture, caption


def speed_chart(job: Job | None) -> Markup:
    return Markup() if job is None else charts.speed_chart(job.duties)
