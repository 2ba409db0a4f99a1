"""A weight written as an expression."""

import contextlib
import functools
import math
from numbers import Real
from typing import Any

import attrs
import numpy as np

from wdmgroom.errors import InputError, show, suggest
from wdmgroom.model.formulas.names import FORMULA_NAMES, OF_THE_SOURCE
from wdmgroom.model.formulas.operations import OPERATIONS, Step
from wdmgroom.model.formulas.parsing import parse, words_in

_IF_NOT_GIVEN = {"class_": "", "revenue": 0.0, "max_hops": math.inf, "max_km": math.inf}


@attrs.frozen(init=False, repr=False)
class Formula:
    """A weight as an expression over an edge's columns, which runs at compiled speed.

    It goes wherever a weight function does, and can be called like one.

    Parameters
    ----------
    text : str
        The expression, in Python's spelling. It is parsed, and never run as Python.
    **parameters : float
        A number for each name in the text that is not a column.

    Raises
    ------
    InputError
        If the text is no formula, or has an unknown name, or a parameter is not used.

    Examples
    --------
    >>> import wdmgroom
    >>> class AvoidBusyLinks:
    ...     def weights(self):
    ...         by_load = wdmgroom.Formula("10 + slope * utilization", slope=50)
    ...         return wdmgroom.Weights(wavelength_link=by_load)
    >>> options = {"wavelengths": 2, "capacity": 12, "policy": AvoidBusyLinks()}
    >>> groomer = wdmgroom.OnlineGroomer(wdmgroom.make_problem([("A", "B")], **options))
    >>> first = groomer.offer("A", "B", 12)
    >>> groomer.find("A", "B", 12).weight
    35.0
    """

    text: str
    _parameters: tuple[tuple[str, float], ...]

    def __init__(self, text: str, /, **parameters: float) -> None:
        if not isinstance(text, str):
            raise InputError("a formula is text, such as '10 + 50 * utilization'.", text)
        numbers = {name: _parameter(name, value) for name, value in parameters.items()}
        self.__attrs_init__(text, tuple(sorted(numbers.items())))
        steps_of(self)
        for name in sorted(parameters.keys() - Formula.parameters_of(text)):
            raise InputError(f"the formula {show(text)} does not use it.", numbers[name], name)

    @property
    def parameters(self) -> dict[str, float]:
        """The number for each of its parameters."""
        return dict(self._parameters)

    @staticmethod
    def parameters_of(text: str) -> set[str]:
        """The names in a formula's text that are no columns, and so need a number.

        Parameters
        ----------
        text : str
            The expression.
        """
        try:
            return {word for word in words_in(text) if not _is_taken(word)}
        except InputError as error:
            raise InputError(error.problem, text) from None

    def __repr__(self) -> str:
        given = "".join(f", {name}={value!r}" for name, value in self._parameters)
        return f"Formula({self.text!r}{given})"

    @np.errstate(all="ignore")
    def __call__(self, edges: Any, state: Any) -> Any:
        values: list[Any] = []
        for operation, operands, value in steps_of(self):
            if operation in OPERATIONS:
                values.append(OPERATIONS[operation](*(values[step] for step in operands)))
            elif operation == "name":
                sort = str if FORMULA_NAMES[value].names else float
                values.append(np.asarray(_read(value, edges, state), sort))
            else:
                values.append(np.asarray(value))
        return values[-1]


@functools.lru_cache(maxsize=256)
def steps_of(formula: Formula) -> tuple[Step, ...]:
    try:
        return parse(formula.text, FORMULA_NAMES, formula.parameters)
    except InputError as error:
        raise InputError(error.problem, formula.text) from None


def leaves_of(formula: Formula, operation: str = "name") -> set[str]:
    """The names that it reads; or the nodes, modes or classes that it mentions."""
    return {step.value for step in steps_of(formula) if step.operation == operation}


def check_fits(formula: Formula, kind: str) -> None:
    """Refuse a column that this kind of edge lacks."""
    own = [name for name, known in FORMULA_NAMES.items() if kind in known.kinds]
    for name in sorted(leaves_of(formula).difference(own)):
        holders = ", ".join(FORMULA_NAMES[name].kinds)
        problem = f"{show(name)} is a column of other edges: {holders}. {suggest(name, own)}"
        raise InputError(problem, formula.text, kind)


def _is_taken(name: str) -> bool:
    return name in FORMULA_NAMES or name in ("inf", "demand")


def _parameter(name: str, value: object) -> float:
    if _is_taken(name):
        raise InputError("formulas have this name already. Choose another.", value, name)
    with contextlib.suppress(OverflowError):
        if isinstance(value, Real) and not math.isnan(value):
            return float(value)
    raise InputError("a formula's parameter is a number.", value, name)


def _read(name: str, edges: Any, state: Any) -> Any:
    holder, _, field = name.rpartition(".")
    if holder:
        value = getattr(state.demand, field)
        return _IF_NOT_GIVEN[field] if value is None else value
    if name == "wavelengths":
        return state.network.wavelengths
    if name in OF_THE_SOURCE:
        return getattr(state, name)[edges.source_index]
    return getattr(state if name.endswith("_utilization") else edges, name)
