"""Fields for options, whose errors name the option, the value and the remedy."""

import math
from typing import Any

import attrs

from wdmgroom import InputError

LARGEST = 10**9


def ranged(
    default: Any = attrs.NOTHING, least: float = 0, most: float = LARGEST, *, above: bool = False
) -> Any:
    """A number from `least` (or above it) to `most`. None passes, for options left out."""
    start = f"above {least:g}" if above else f"of {least:g} or more"
    advice = f"use a number {start}" + ("." if most == math.inf else f", up to {most:,.0f}.")

    def validate(_instance: Any, field: Any, value: Any) -> None:
        if value is not None and (not least <= value <= most or (above and value == least)):
            raise InputError(advice, value, field.name)

    return attrs.field(default=default, validator=validate)
