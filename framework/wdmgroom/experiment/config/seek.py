"""[seek]: the key whose value is sought, the values that it may take, and the target."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from wdmgroom.errors import InputError, under
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.experiment.config.configuration import read_settings
from wdmgroom.experiment.config.schema import SeekSection
from wdmgroom.experiment.config.sweep import apply, key_path
from wdmgroom.model.data.structure import structure

_PRECISION = 0.001
"""Without a step, two values are neighbours once they differ by this share."""


@attrs.frozen
class Seek:
    """The [seek] of one configuration. `step` is None if the key takes any number."""

    section: SeekSection
    step: float | None
    table: Mapping[str, Any]
    chooser: Chooser

    @property
    def ends(self) -> list[float]:
        return [_plain(end) for end in self.section.between]

    @property
    def target(self) -> str:
        section = self.section
        if section.at_most is not None:
            return f"{section.measure} at most {section.at_most:.12g}"
        return f"{section.measure} at least {section.at_least:.12g}"

    def is_met_by(self, measured: float) -> bool:
        at_most, at_least = self.section.at_most, self.section.at_least
        return (at_most is None or measured <= at_most) and (
            at_least is None or measured >= at_least
        )

    def table_at(self, value: float) -> dict[str, Any]:
        """The configuration with the key set to a value."""
        return apply(self.table, {self.section.key: value}, self.chooser.registry)

    def scanned(self) -> list[float]:
        """The values that are tried first: both ends, and others evenly between them."""
        (low, high), gaps = self.ends, self.section.scan - 1
        inner = (self._rounded(low + (high - low) * gap / gaps) for gap in range(1, gaps))
        return sorted({low, high, *(value for value in inner if low < value < high)})

    def halfway(self, one: float, other: float) -> float | None:
        """A value between two others, or None if they are neighbours."""
        low, high = self.ends
        # Near 0 a share of the value would never be reached, so the range sets a floor.
        scale = max(abs(one), abs(other), _PRECISION * (high - low))
        if self.step is None and abs(one - other) <= _PRECISION * scale:
            return None
        middle = self._rounded((one + other) / 2)
        return middle if min(one, other) < middle < max(one, other) else None

    def _rounded(self, value: float) -> float:
        if self.step is None:
            return _plain(float(f"{value:.6g}"))
        low = self.ends[0]
        on_a_step = low + round((value - low) / self.step) * self.step
        return _plain(float(f"{on_a_step:.14g}"))


def _plain(value: float) -> float:
    """A whole number as an int, which is all that some keys take."""
    return int(value) if value.is_integer() else value


def read_seek(table: Mapping[str, Any], chooser: Chooser) -> Seek | None:
    """The configuration's [seek], if it has one."""
    if "seek" not in table:
        return None
    with under("seek"):
        section = structure(SeekSection, table["seek"])
        path = key_path(section.key)
        if len(path) == 1 or path[0] == "seek":
            problem = 'cannot be sought. Name a key with its section, such as "traffic.load".'
            raise InputError(problem, section.key, "key")
    seek = Seek(section, section.step, table, chooser)
    if _takes_fractions(seek):
        return seek
    if section.step is not None and not section.step.is_integer():
        problem = f"{section.key} takes no fractions. Use a whole number."
        raise InputError(problem, section.step, "seek.step")
    return attrs.evolve(seek, step=section.step or 1)


def _takes_fractions(seek: Seek) -> bool:
    """Ask the key's owner, which may be a plugin. Other faults show at the ends of the range."""
    low, high = seek.section.between
    fraction = low + min(0.5, (high - low) / 2) if low.is_integer() else low
    try:
        read_settings(seek.table_at(fraction), seek.chooser)
    except InputError:
        return False
    return True


def refuse_swept(seek: Seek, swept_keys: Iterable[str]) -> None:
    """The sought value would replace what the sweep sets."""
    sought = key_path(seek.section.key)
    for key in swept_keys:
        if key_path(key)[: len(sought)] == sought:
            raise InputError("is sought, so [sweep] or a [[case]] cannot set it too.", key=key)
