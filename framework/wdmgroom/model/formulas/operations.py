"""All that a formula can do, and what each operation means on NumPy arrays.

As in Python, a comparison gives 1 or 0, and any number but 0 is true.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

FUNCTIONS_OF_ONE = ("abs", "exp", "log", "sqrt", "floor", "ceil")
FUNCTIONS_OF_MANY = ("min", "max")

OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "remainder": np.remainder,
    "power": np.power,
    "less": lambda left, right: np.less(left, right).astype(float),
    "at_most": lambda left, right: np.less_equal(left, right).astype(float),
    "equal": lambda left, right: np.equal(left, right).astype(float),
    "choose": lambda condition, then, otherwise: np.where(condition != 0, then, otherwise),
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "floor": np.floor,
    "ceil": np.ceil,
}


class Step(NamedTuple):
    """One of the OPERATIONS on earlier steps, which are known by their positions.

    Or a leaf: a "number", a "name" to read, or the text of a "node", a "mode" or a "class".
    A formula's last step gives its result.
    """

    operation: str
    operands: tuple[int, ...] = ()
    value: Any = None
