"""The sketch and the speed chart beside the form. The sketch is drawn even while the form is incomplete or wrong."""

from typing import NamedTuple

from markupsafe import Markup

from selector.application.duty import orientation_at
from selector.application.job import Job
from selector.application.keys import Application
from selector.catalog.model.catalogue import Catalogue
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.rendering import charts
from selector.rendering.sketches import SystemShape, axis_sketch, load_marks, system_sketch
from selector.web.form import ApplicationForm

_KEYS_IN_AXIS_SKETCH = ("orientation", "incline", "offset_x", "offset_y", "offset_z")


class FormSketch(NamedTuple):
    """The SVG sketch beside the form, and its caption."""

    picture: Markup
    caption: str


def draw_sketch(form: ApplicationForm, job: Job | None, catalogue: Catalogue) -> FormSketch:
    """Sketch the axis or the system that the form describes. `job` is None if the form could not be read as a whole."""
    if form.layout:
        return _sketch_system(form, catalogue)
    return _sketch_single_axis(form.keys, job, catalogue)


def _sketch_system(form: ApplicationForm, catalogue: Catalogue) -> FormSketch:
    """Sketch a multi-axis system from the form's unparsed text: its layout, its mounting and its gantry, if any."""
    keys = form.keys
    far_ends = (name for name in ("support", "twin") if keys.get(f"x.{name}") == "true" and "y" in form.layout)
    is_on_wall = keys.get("x.orientation") == "side"
    has_z_on_plate = any(family.series == keys.get("z.series") for family in catalogue.families_for("y"))
    shape = SystemShape(form.layout, next(far_ends, ""), is_on_wall, has_z_on_plate)
    return FormSketch(system_sketch(shape, legend=None), Message("sketch.system_caption"))


def _sketch_single_axis(keys: dict[str, str], job: Job | None, catalogue: Catalogue) -> FormSketch:
    """Sketch one axis with its orientation and the load's offsets. If those cannot be read, the defaults are drawn."""
    try:
        stated = Application.read({name: keys.get(name) for name in _KEYS_IN_AXIS_SKETCH})
    except InputError:
        stated = Application.read({})
    orientation = stated.orientation or orientation_at(stated.incline or 0)
    families = [family for family in catalogue.families.values() if keys.get("series", family.series) == family.series]
    centre_line_titles = [family.title for family in families if family.offsets_from == "centre_line"]
    from_centre_line = bool(centre_line_titles) and len(centre_line_titles) == len(families)
    caption = Message("sketch.axis_caption")
    if centre_line_titles and (from_centre_line or orientation == "vertical"):
        caption = Message("sketch.centre_line_caption", about=caption, families=centre_line_titles)
    offsets = (stated.offset_x or 0, stated.offset_y or 0, stated.offset_z or 0)
    marks = load_marks(job.payload_duty) if job and not job.is_system else []
    picture = axis_sketch(
        orientation,
        stated.incline or 0,
        offsets if any(offsets) or marks else None,
        from_centre_line=from_centre_line,
        marks=marks,
        has_legend=False,
    )
    return FormSketch(picture, caption)


def draw_speed_chart(job: Job | None) -> Markup:
    """Draw the job's speed over time as SVG. The result is empty if there is no job."""
    return Markup() if job is None else charts.speed_chart(job.duties)
