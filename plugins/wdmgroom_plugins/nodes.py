"""Node models: conversion, grooming and transceivers."""

from collections import Counter
from typing import Any

import attrs

from wdmgroom import ConverterPool, GroomingPorts, InputError, TransceiverPool
from wdmgroom_plugins.options import ranged

Pools = tuple[list[TransceiverPool], list[TransceiverPool]]


@attrs.frozen
class NoConversion:
    """A lightpath keeps its wavelength."""

    def converters(self, wavelengths: int) -> list[ConverterPool]:
        return []


@attrs.frozen
class FullConversion:
    """Any wavelength to any other. `converters` limits how many at once."""

    size: int | None = attrs.field(default=None, alias="converters")

    def converters(self, wavelengths: int) -> list[ConverterPool]:
        every = range(1, wavelengths + 1)
        return [_pool(self.size, [(every, every)])]


@attrs.frozen
class LimitedConversion:
    """To wavelengths at most `range` away. `converters` limits how many at once."""

    range: int = ranged()
    size: int | None = attrs.field(default=None, alias="converters")

    def converters(self, wavelengths: int) -> list[ConverterPool]:
        conversions = [
            (start, range(max(1, start - self.range), min(wavelengths, start + self.range) + 1))
            for start in range(1, wavelengths + 1)
        ]
        return [_pool(self.size, conversions)]


@attrs.frozen
class PairConversion:
    """Each listed [from, to], one way. `converters` limits how many at once."""

    pairs: tuple[tuple[int, int], ...]
    size: int | None = attrs.field(default=None, alias="converters")

    def converters(self, wavelengths: int) -> list[ConverterPool]:
        return [_pool(self.size, self.pairs)]


def _pool(size: int | None, conversions: Any) -> ConverterPool:
    if size is not None and size < 0:
        raise InputError("use a number of 0 or more.", size, "converters")
    return ConverterPool(size, conversions)


@attrs.frozen
class FullGrooming:
    """Traffic can pass between any two lightpaths."""

    def grooming_ports(self) -> GroomingPorts:
        return GroomingPorts(inputs=None, outputs=None)


@attrs.frozen
class NoGrooming:
    """The node multiplexes only its own traffic."""

    def grooming_ports(self) -> GroomingPorts:
        return GroomingPorts(inputs=0, outputs=0)


@attrs.frozen
class PortGrooming:
    """Up to `ports` arriving and `ports` leaving lightpaths are attached to the switch."""

    ports: int = ranged()

    def grooming_ports(self) -> GroomingPorts:
        return GroomingPorts(inputs=self.ports, outputs=self.ports)


def _sides(name: str, both: Any, transmitters: Any, receivers: Any) -> tuple[Any, Any]:
    sides = (both if side is None else side for side in (transmitters, receivers))
    sent, received = sides
    if sent is None or received is None or None not in (both, transmitters, receivers):
        raise InputError(f"give `{name}`, or else both `transmitters` and `receivers`.")
    return sent, received


def _fixed(wavelengths: tuple[int, ...]) -> list[TransceiverPool]:
    return [TransceiverPool(size, it) for it, size in sorted(Counter(wavelengths).items())]


@attrs.frozen
class UnlimitedTransceivers:
    """As many as are needed."""

    def pools(self, wavelengths: int) -> Pools:
        return [TransceiverPool(None)], [TransceiverPool(None)]


@attrs.frozen
class TunableTransceivers:
    """`count` transmitters and as many receivers, or a number of each. `4` is short for this."""

    count: int | None = ranged(None)
    transmitters: int | None = ranged(None)
    receivers: int | None = ranged(None)

    def pools(self, wavelengths: int) -> Pools:
        sent, received = _sides("count", self.count, self.transmitters, self.receivers)
        return [TransceiverPool(sent)], [TransceiverPool(received)]


@attrs.frozen
class FixedTransceivers:
    """One for each entry of `wavelengths`, or separate lists for transmitters and receivers."""

    wavelengths: tuple[int, ...] | None = None
    transmitters: tuple[int, ...] | None = None
    receivers: tuple[int, ...] | None = None

    def pools(self, wavelengths: int) -> Pools:
        sent, received = _sides("wavelengths", self.wavelengths, self.transmitters, self.receivers)
        return _fixed(sent), _fixed(received)


@attrs.frozen
class Mix:
    tunable: int = ranged(0)
    fixed: tuple[int, ...] = ()

    def as_pools(self) -> list[TransceiverPool]:
        return [*_fixed(self.fixed), TransceiverPool(self.tunable)]


@attrs.frozen
class MixedTransceivers:
    """`tunable` ones, and one for each wavelength in `fixed`; a fixed one is taken first.

    `transmitters` or `receivers`, a table with the same two keys, sets one side apart.
    """

    tunable: int | None = ranged(None)
    fixed: tuple[int, ...] | None = None
    transmitters: Mix | None = None
    receivers: Mix | None = None

    def pools(self, wavelengths: int) -> Pools:
        is_given = self.tunable is not None or self.fixed is not None
        both = Mix(self.tunable or 0, self.fixed or ()) if is_given else None
        sent, received = _sides("tunable` and `fixed", both, self.transmitters, self.receivers)
        return sent.as_pools(), received.as_pools()
