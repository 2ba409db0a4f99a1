"""Sets of wavelengths as arrays of 64-bit words, so that any number of them fits."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from wdmgroom.engine.kernels.arrays import Masks
from wdmgroom.engine.kernels.compiler import helper

WORD = 64
NO_WAVELENGTH = -1


@helper
def bit(wavelength: int) -> np.uint64:
    return np.uint64(1) << np.uint64(wavelength & 63)


@helper
def contains(mask: Masks, wavelength: int) -> bool:
    return bool(mask[wavelength >> 6] & bit(wavelength))


@helper
def add(mask: Masks, wavelength: int) -> None:
    mask[wavelength >> 6] |= bit(wavelength)


@helper
def discard(mask: Masks, wavelength: int) -> None:
    mask[wavelength >> 6] &= ~bit(wavelength)


@helper
def clear(mask: Masks) -> None:
    for word in range(len(mask)):
        mask[word] = 0


@helper
def unite(mask: Masks, other: Masks) -> None:
    for word in range(len(mask)):
        mask[word] |= other[word]


@helper
def subtract(mask: Masks, other: Masks) -> None:
    for word in range(len(mask)):
        mask[word] &= ~other[word]


@helper
def lowest_shared(mask: Masks, other: Masks) -> int:
    for word in range(len(mask)):
        shared = mask[word] & other[word]
        if shared:
            return word * WORD + int(np.int64(trailing_zeros(shared)))
    return NO_WAVELENGTH


@helper
def lowest(mask: Masks) -> int:
    return lowest_shared(mask, mask)


@helper
def lowest_shared_except(mask: Masks, other: Masks, unwanted: int) -> int:
    for word in range(len(mask)):
        shared = mask[word] & other[word]
        if word == unwanted >> 6:
            shared &= ~bit(unwanted)
        if shared:
            return word * WORD + int(np.int64(trailing_zeros(shared)))
    return NO_WAVELENGTH
