"""A computed value together with how far it can be trusted, and where it comes from."""

from typing import Generic, NamedTuple, TypeVar

from selector.catalog.model.catalogue import Curve
from selector.mechanics.arrays import Bools, Floats, ObjectArray

T = TypeVar("T", covariant=True)


class Provenance(NamedTuple):
    """The basis of a limit: a datasheet, an estimate or a user's figure, and the source to cite."""

    basis: str
    source: str


class Qualified(NamedTuple, Generic[T]):
    """A value, or an array of them, with what qualifies it."""

    value: T
    curve: Curve | ObjectArray | None = None
    """The maker's graph that it was read off, if any."""
    is_bound: Bools = False
    """Whether it is only an optimistic bound, as when a load has no rating. It can then fail a rule, but not pass."""
    cautious: Floats | None = None
    """The value to be cautious with, if `value` is only the likely one."""
    provenance: Provenance | None = None
    """A basis and a source that take the place of the rule's."""

    @property
    def cautious_or_likely(self) -> T | Floats:
        return self.value if self.cautious is None else self.cautious


QualifiedFloats = Qualified[Floats]
