"""A policy's weights, kept up to date as the arrays that the search reads."""

import inspect
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from wdmgroom.engine.kernels.arrays import Floats, WeightArrays
from wdmgroom.engine.kernels.formulas import Formulas
from wdmgroom.engine.request import Request
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.checking import are_ordinary, as_numbers, forgiven
from wdmgroom.engine.weights.formulas.live import LiveFormulas, changes, positions_in
from wdmgroom.engine.weights.reading import Reading
from wdmgroom.engine.weights.rows import Rows, rows_of, shape_of
from wdmgroom.engine.weights.state import State
from wdmgroom.engine.weights.tables import Edges
from wdmgroom.errors import PluginError, WdmgroomError, blaming, describe_exception
from wdmgroom.model.formulas.formula import Formula
from wdmgroom.model.network import Network
from wdmgroom.model.weights import EDGE_KINDS, Constant, WeightFunction, Weights

# Keeps these random numbers apart from those of a method, which has the same seed.
_WEIGHTS_STREAM = 1
# Marks the callers of weight functions. An edge that is used up may divide by zero.
quietly = np.errstate(divide="ignore", invalid="ignore")


class Policy(Protocol):
    @property
    def weights(self) -> Callable[..., Weights]: ...


def weights_of(policy: Policy, network: Network) -> Weights:
    with blaming(policy):
        wants_network = "network" in inspect.signature(policy.weights).parameters
        weights = policy.weights(network=network) if wants_network else policy.weights()
    if not isinstance(weights, Weights):
        raise PluginError(f"returned {weights!r} from weights(); return a Weights", policy)
    return weights


class Weigher:
    """Sets numbers and Constant functions once, and runs other functions as the state changes.

    A formula is like a Constant if it reads nothing that changes. Else it is left to a kernel.
    `read_rate` and `read_demand` say what the latest weights depend on.
    """

    def __init__(self, ledger: Ledger, policy: Policy, seed: int) -> None:
        self._ledger = ledger
        self._rng = np.random.default_rng([seed, _WEIGHTS_STREAM])
        self._policy = policy
        self._rows: dict[str, Rows] = {}
        self._functions: dict[str, WeightFunction] = {}
        self._for_new_lightpaths: Constant | None = None
        # The state's version and the request for which each was last evaluated.
        self._functions_ran: tuple[int, Request] | None = None
        self._formulas_ran: tuple[int, Request] | None = None
        self._lightpaths_weighed = 0
        # The kinds of edge whose weights can change while the edge exists.
        self.changing_kinds: list[str] = []
        shapes = (shape_of(kind, ledger.network, by_wavelength=False) for kind in EDGE_KINDS)
        self.arrays = WeightArrays(*map(np.zeros, shapes))
        weights = weights_of(policy, ledger.network)
        for_kernel: dict[str, Formula] = {}
        for kind in EDGE_KINDS:
            self._adopt(kind, getattr(weights, kind), for_kernel)
        self.formulas = LiveFormulas(ledger, for_kernel)
        self.arrays = self.arrays._replace(**self.formulas.views())
        self.read_rate, self.read_demand = self.formulas.reads_rate, self.formulas.reads_demand
        self.has_ever_read_demand = self.read_demand

    def __getstate__(self) -> dict[str, Any]:
        """Weight functions are often lambdas, which cannot be pickled. The policy has them."""
        kinds, has_constant = list(self._functions), self._for_new_lightpaths is not None
        return vars(self) | {"_functions": kinds, "_for_new_lightpaths": has_constant}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        weights: Any = weights_of(self._policy, self._ledger.network)
        self._functions = {kind: getattr(weights, kind) for kind in state["_functions"]}
        self._for_new_lightpaths = weights.lightpath if state["_for_new_lightpaths"] else None
        self.arrays = self.arrays._replace(**self.formulas.views())

    @property
    def is_fixed(self) -> bool:
        """Whether an edge keeps one weight for as long as it exists."""
        return not self.changing_kinds

    @property
    def needs_python(self) -> bool:
        """Whether any function is still to run as lightpaths come and go."""
        return bool(self._functions) or self._for_new_lightpaths is not None

    def _adopt(self, kind: str, weight: Any, for_kernel: dict[str, Formula]) -> None:
        network = self._ledger.network
        if kind == "mode" and not network.modes:
            return
        if not callable(weight):
            getattr(self.arrays, kind).fill(weight)
            return
        if isinstance(weight, Formula):
            positions_in(weight, kind, network)
        if kind != "lightpath":
            self._rows[kind] = rows_of(kind, self._ledger, by_wavelength=False)
            if kind == "regenerator" and not len(self._rows[kind].item):
                return
        is_formula = isinstance(weight, Formula)
        if changes(weight, kind, network) if is_formula else not isinstance(weight, Constant):
            self.changing_kinds.append(kind)
        if kind != "lightpath" and kind not in self.changing_kinds:
            quietly(self._evaluate)(kind, weight, None)
        elif is_formula:
            for_kernel[kind] = weight
        else:
            self._keep_function(kind, weight)

    def _keep_function(self, kind: str, function: WeightFunction) -> None:
        if isinstance(function, Constant):
            self._for_new_lightpaths = function
        else:
            self._functions[kind] = function
        if kind == "lightpath":
            rows = max(1, len(self._ledger.arrays.lightpaths))
            self.arrays = self.arrays._replace(lightpath=np.zeros(rows))

    def for_request(self, request: Request) -> WeightArrays:
        if self.formulas.by_kind and not self._is_current(self._formulas_ran, request):
            if not self.formulas.refresh(request):
                self._check_formulas(request)
            self._formulas_ran = self._ledger.version, request
        return self._run_quietly(request) if self.needs_python else self.arrays

    @quietly
    def _run_quietly(self, request: Request) -> WeightArrays:
        return self.run_functions(request)

    def run_functions(self, request: Request) -> WeightArrays:
        """As `for_request`, but the formulas are left to a kernel. Call it `quietly`."""
        version = self._ledger.version
        if self._for_new_lightpaths is not None and self._lightpaths_weighed != version:
            self._evaluate("lightpath", self._for_new_lightpaths, None)
            self._lightpaths_weighed = version
        if self._functions and not self._is_current(self._functions_ran, request):
            self.read_rate, self.read_demand = self.formulas.reads_rate, self.formulas.reads_demand
            for kind, function in self._functions.items():
                self._evaluate(kind, function, request)
            self._functions_ran = version, request
        return self.arrays

    def lend_formulas(self) -> Formulas:
        """For a kernel that refreshes them itself, for demands of its own."""
        self._formulas_ran = None
        return self.formulas.arrays()

    def _is_current(self, ran: tuple[int, Request] | None, request: Request) -> bool:
        if ran is None or ran[0] != self._ledger.version:
            return False
        return request == ran[1] if self.read_demand else request[2] == ran[1][2]

    def _check_formulas(self, request: Request) -> None:
        """The kernel cannot always tell that an edge with a bad weight is used up."""
        for kind, formula in self.formulas.by_kind.items():
            rows, values = self.formulas.computed(kind)
            forgiven(values, rows, self._ledger, request, self._policy, formula)

    def _evaluate(self, kind: str, function: WeightFunction, request: Request | None) -> None:
        ledger = self._ledger
        rows = self._rows.get(kind) or rows_of(kind, ledger, by_wavelength=False)
        if not len(rows.item):
            return
        is_repeated_constant = request is None and kind == "lightpath"
        reading = Reading(ledger, request, None if is_repeated_constant else self._rng)
        try:
            returned = function(Edges(reading, rows), State(reading))
        except WdmgroomError:
            raise
        except (Exception, SystemExit) as error:
            problem = f"raised {describe_exception(error)} in its {kind} weight"
            raise PluginError(problem, self._policy) from error
        if reading.read_rate:
            self.read_rate = True
        if reading.read_demand:
            self.read_demand = self.has_ever_read_demand = True
        if reading.read_wavelength and rows.wavelength is None:
            self._rows[kind] = rows_of(kind, ledger, by_wavelength=True)
            by_wavelength = np.zeros(shape_of(kind, ledger.network, by_wavelength=True))
            self.arrays = self.arrays._replace(**{kind: by_wavelength})
            self._evaluate(kind, function, request)
            return
        values = as_numbers(returned, rows, self._policy)
        if not are_ordinary(values):
            values = forgiven(values, rows, ledger, request, self._policy, function)
        _store(getattr(self.arrays, kind), rows, values)


def _store(array: Floats, rows: Rows, values: Floats) -> None:
    if rows.wavelength is None and rows.mode is None:
        array.ravel()[rows.item] = values
    else:
        array[rows.places] = values


def weight_at(arrays: WeightArrays, kind: str, *position: int) -> float:
    """The weight of one edge, by its node, link or row, and then its wavelengths from 0 or mode."""
    array = getattr(arrays, kind)
    return float(array[tuple(min(p, n - 1) for p, n in zip(position, array.shape, strict=True))])
