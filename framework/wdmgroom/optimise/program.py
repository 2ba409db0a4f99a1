"""A linear or integer program whose variables and rows are known by keys."""

import math
import threading
import time
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from wdmgroom.errors import WdmgroomError

Key = tuple[Hashable, ...]


class Answer(NamedTuple):
    """`values` has the variables that are not 0; None if no solution was found in time."""

    values: dict[Key, float] | None
    bound: float | None
    is_optimal: bool


class Program:
    """Variables are 0 or more. A row's sum is 0 unless `limit` says otherwise."""

    def __init__(self) -> None:
        self.columns: dict[Key, int] = {}
        self._uppers: list[float] = []
        self._integers: list[bool] = []
        self._rows: dict[Key, int] = {}
        self._limits: dict[Key, tuple[float, float]] = {}
        self._starts, self._entry_rows, self._entry_values = [0], list[int](), list[float]()

    def variable(
        self, key: Key, rows: Mapping[Key, float], most: float = math.inf, *, integer: bool = False
    ) -> None:
        """Add a variable with its coefficient in each row."""
        self.columns[key] = len(self._uppers)
        self._uppers.append(most)
        self._integers.append(integer)
        for row, coefficient in rows.items():
            if coefficient:
                self._entry_rows.append(self._rows.setdefault(row, len(self._rows)))
                self._entry_values.append(coefficient)
        self._starts.append(len(self._entry_rows))

    def limit(self, row: Key, most: float | None = 0, least: float = -math.inf) -> None:
        """None for `most` leaves the row without an upper limit."""
        self._limits[row] = least, math.inf if most is None else most

    def solve(
        self,
        costs: Mapping[Key, float],
        deadline: float,
        *,
        maximise: bool,
        start: Mapping[Key, float] | None = None,
        step: float = 0,
    ) -> Answer:
        """Stops at `deadline`, on the monotonic clock. `start` may leave variables out.

        Objective values are known to be `step` apart.
        """
        import highspy

        solver: Any = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.setOptionValue("mip_abs_gap", max(1e-6, 0.99 * step))
        solver.passModel(self._model(costs, maximise))
        if start:
            indices = np.array([self.columns[key] for key in start], np.int32)
            solver.setSolution(len(start), indices, np.array(list(start.values()), float))
        seconds = deadline - time.monotonic()
        if seconds <= 0:
            return Answer(None, None, False)
        solver.setOptionValue("time_limit", seconds)
        _run_interruptibly(solver, seconds)
        status, info = solver.getModelStatus(), solver.getInfo()
        stops = highspy.HighsModelStatus
        if status not in (stops.kOptimal, stops.kTimeLimit, stops.kInterrupt):
            raise WdmgroomError(f"HiGHS failed: {solver.modelStatusToString(status)}.")
        is_optimal, values = status == stops.kOptimal, None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            found = zip(self.columns, solver.getSolution().col_value, strict=True)
            values = {key: value for key, value in found if abs(value) > 1e-5}
        bound = info.objective_function_value if is_optimal else math.nan
        if any(self._integers) and not is_optimal and info.mip_node_count > 0:
            bound = info.mip_dual_bound
        return Answer(values, bound if math.isfinite(bound) else None, is_optimal)

    def _model(self, costs: Mapping[Key, float], maximise: bool) -> Any:
        import highspy

        model: Any = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self.columns), len(self._rows)
        model.sense_ = highspy.ObjSense.kMaximize if maximise else highspy.ObjSense.kMinimize
        model.col_cost_ = np.array([costs.get(key, 0) for key in self.columns], float)
        model.col_lower_, model.col_upper_ = (
            np.zeros(len(self.columns)),
            np.array(self._uppers, float),
        )
        limits = np.array([self._limits.get(row, (0, 0)) for row in self._rows], float)
        model.row_lower_, model.row_upper_ = limits[:, 0].copy(), limits[:, 1].copy()
        matrix = model.a_matrix_
        matrix.start_, matrix.index_, matrix.value_ = (
            self._starts,
            self._entry_rows,
            self._entry_values,
        )
        if any(self._integers):
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            model.integrality_ = [kinds[integer] for integer in self._integers]
        return model


def _run_interruptibly(solver: Any, seconds: float) -> None:
    """On a thread, so that Ctrl-C is heard; and stopped from outside if it overruns."""
    solver.HandleUserInterrupt = True
    thread = threading.Thread(target=solver.run, daemon=True)
    thread.start()
    try:
        thread.join(min(seconds, threading.TIMEOUT_MAX))
    finally:
        solver.cancelSolve()
        thread.join()
