"""From formulas to the steps that the kernel runs."""

import functools
import re
from collections.abc import Mapping, Sequence

import numpy as np

from wdmgroom.engine.kernels import formulas
from wdmgroom.engine.kernels.formulas import MODE, SOURCE, TARGET
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.formulas.inputs import Field, Table, input_for
from wdmgroom.engine.weights.rows import Rows
from wdmgroom.model.formulas.names import Name
from wdmgroom.model.formulas.operations import OPERATIONS, Step
from wdmgroom.model.formulas.parsing import parse

KernelStep = tuple[int, int, int, int, int, int, int]
"""In the order of `formulas.STEP`."""


class Assembler:
    """Collects the steps, registers and tables of one formula after another.

    `positions` gives the number that stands for each node, mode and class that they mention.
    """

    def __init__(self, ledger: Ledger, positions: Mapping[tuple[str, str], int]) -> None:
        self._ledger = ledger
        self._positions = positions
        self.steps: list[KernelStep] = []
        self.registers: list[float] = []
        self.numbers = [0.0] * (formulas.FIRST_WAVELENGTH + ledger.network.wavelengths)

    def add(self, steps: Sequence[Step], rows: Rows) -> dict[str, int]:
        """Returns the fields of its `formulas.FORMULA` record that say where its steps are."""
        self._rows = rows
        self._register_of: dict[str, int] = {}
        self._inputs: list[KernelStep] = []
        self._others: list[KernelStep] = []
        weight = self._expression(steps)
        # An edge is first weighed when an input is first seen, so it must have one.
        if not self._inputs:
            self._name("rate")
        first, inputs = len(self.steps), len(self._inputs)
        self._flush()
        end_weight = len(self.steps)
        usable = self._name("usable")
        self._flush()
        return {
            "first_step": first,
            "end_inputs": first + inputs,
            "end_weight": end_weight,
            "end_step": len(self.steps),
            "weight_register": weight,
            "usable_register": usable,
        }

    def _flush(self) -> None:
        self.steps += self._inputs + self._others
        self._inputs, self._others = [], []

    def _register(self, value: float = 0.0) -> int:
        self.registers.append(value)
        return len(self.registers) - 1

    def _expression(self, steps: Sequence[Step]) -> int:
        """Returns the register that holds the result."""
        results: list[int] = []
        for operation, operands, value in steps:
            if operation in OPERATIONS:
                a, b, c, *_ = *(results[step] for step in operands), 0, 0
                results.append(self._register())
                code = getattr(formulas, operation.upper())
                self._others.append((code, results[-1], a, b, c, 0, 0))
            elif operation == "name":
                results.append(self._name(value))
            elif operation == "number":
                results.append(self._register(value))
            else:
                results.append(self._register(self._positions[operation, value]))
        return results[-1]

    def _name(self, name: str) -> int:
        if name not in self._register_of:
            found = input_for(name, self._rows, self._ledger)
            if isinstance(found, str):
                self._register_of[name] = self._expression(_definition(found))
            else:
                self._register_of[name] = self._read(found)
        return self._register_of[name]

    def _read(self, found: Field | Table) -> int:
        register = self._register()
        if isinstance(found, Field):
            self._inputs.append((found.table, register, 0, 0, 0, found.key, found.field))
            return register
        # A lightpath's row is used again by another, with other ends and another mode.
        can_change = self._rows.kind == "lightpath" and found.key in (SOURCE, TARGET, MODE)
        step = formulas.NUMBERS, register, 0, 0, 0, found.key, len(self.numbers)
        (self._inputs if can_change else self._others).append(step)
        self.numbers += np.asarray(found.values, float).tolist()
        return register


@functools.cache
def _definition(text: str) -> tuple[Step, ...]:
    return parse(text, dict.fromkeys(re.findall(r"\w+", text), Name(())), {})
