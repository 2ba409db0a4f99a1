"""The formulas of a policy that the kernel keeps up to date."""

import functools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from wdmgroom.engine.kernels import arrays, formulas
from wdmgroom.engine.kernels.arrays import Floats, Integers, Records
from wdmgroom.engine.request import Request, limits_of
from wdmgroom.engine.resources.ledger import Ledger
from wdmgroom.engine.weights.formulas.assembling import Assembler
from wdmgroom.engine.weights.rows import Rows, rows_of, shape_of
from wdmgroom.errors import InputError, show, suggest, warn
from wdmgroom.model.formulas.formula import Formula, leaves_of, steps_of
from wdmgroom.model.formulas.names import FORMULA_NAMES
from wdmgroom.model.network import Network
from wdmgroom.model.service import Service
from wdmgroom.model.weights import HEAVIEST

_BY_WAVELENGTH = {"wavelength", "to_wavelength", "wavelength_use"}


def changes(formula: Formula, kind: str, network: Network) -> bool:
    """Whether an edge's weight can change while the edge exists."""
    names = leaves_of(formula)
    return any(FORMULA_NAMES[name].changes for name in names) or _follows_width(
        names, kind, network
    )


def _follows_width(names: set[str], kind: str, network: Network) -> bool:
    """An elastic mode's width follows the rate."""
    is_elastic = any(mode.slot_capacity for mode in network.modes)
    return kind == "mode" and is_elastic and bool(names & {"slots", "capacity"})


def positions_in(formula: Formula, kind: str, network: Network) -> dict[tuple[str, str], int]:
    """The position of each node and mode that it mentions. Refuses one that does not exist."""
    found = {}
    for sort, things in (("node", network.nodes), ("mode", network.modes)):
        names = [thing.name for thing in things]
        for name in sorted(leaves_of(formula, sort)):
            if name not in names:
                problem = f"the network has no {sort} {show(name)}. {suggest(name, names)}"
                raise InputError(problem, formula.text, kind)
            found[sort, name] = names.index(name)
    return found


class LiveFormulas:
    """Owns the weights of the kinds of edge that it is given."""

    def __init__(self, ledger: Ledger, by_kind: Mapping[str, Formula]) -> None:
        self._ledger = ledger
        self.by_kind = dict(by_kind)
        read = {kind: leaves_of(formula) for kind, formula in by_kind.items()}
        self._names = {name for names in read.values() for name in names}
        self.reads_demand = any(name.startswith("demand.") for name in self._names)
        self.reads_rate = "rate" in self._names or _follows_width(
            read.get("mode", set()), "mode", ledger.network
        )
        mentioned = {name for formula in by_kind.values() for name in leaves_of(formula, "class")}
        self.classes = sorted(mentioned)
        self._rows: dict[str, Rows] = {}
        # Where each kind's array lies in `_weights`, and its shape.
        self._places: dict[str, tuple[int, tuple[int, ...]]] = {}
        size = 0
        for kind, names in read.items():
            by_wavelength = bool(names & _BY_WAVELENGTH)
            if kind == "lightpath":
                every = np.arange(max(1, len(ledger.arrays.lightpaths)))
                self._rows[kind] = Rows(kind, every, every, every)
                shape: tuple[int, ...] = every.shape
            else:
                self._rows[kind] = rows_of(kind, ledger, by_wavelength)
                shape = shape_of(kind, ledger.network, by_wavelength)
            self._places[kind] = size, shape
            size += math.prod(shape)
        self._weights = np.zeros(size)
        self._assembled: tuple[bool, formulas.Formulas] | None = None
        self._facts: dict[Service, Floats] = {}

    def __getstate__(self) -> dict[str, Any]:
        """A copy of a view would no longer follow the ledger."""
        return vars(self) | {"_assembled": None}

    def views(self) -> dict[str, Floats]:
        """The array of each kind, as the search reads it."""
        return {kind: self._part(self._weights, kind) for kind in self.by_kind}

    def _part(self, flat: Floats, kind: str) -> Floats:
        start, shape = self._places[kind]
        return flat[start : start + math.prod(shape)].reshape(shape)

    def check_classes(self, services: Iterable[Service]) -> None:
        """Only a warning, since one policy may serve traffic with and without a class."""
        present = sorted({service.class_ for service in services if service.class_})
        for name in self.classes:
            if name and name not in present:
                warn(f"no demand has the class {show(name)} of a formula. {suggest(name, present)}")

    def facts_of(self, service: Service) -> Floats:
        """What kernels know of a service: its limits, and then the rest of `formulas.FACTS`."""
        if service not in self._facts:
            name = service.class_ or ""
            self._facts[service] = np.array(
                [
                    *limits_of(service),
                    math.inf if service.max_km is None else service.max_km,
                    service.revenue or 0,
                    self.classes.index(name) if name in self.classes else -1,
                ]
            )
        return self._facts[service]

    def refresh(self, request: Request) -> bool:
        """False if an edge that the search might take has a bad weight."""
        source, target, rate, count, service = request
        return formulas.refresh(self.arrays(), source, target, rate, count, self.facts_of(service))

    def computed(self, kind: str) -> tuple[Rows, Floats]:
        """The edges, and what the formula last gave for them, good or bad."""
        rows = rows_of(kind, self._ledger, False) if kind == "lightpath" else self._rows[kind]
        return rows, self._part(self.arrays().computed, kind)[rows.places].ravel()

    def arrays(self) -> formulas.Formulas:
        if not self.by_kind:
            return _no_formulas()
        # A plain network gains details when the first request with limits comes.
        if self._assembled is None or self._assembled[0] != self._ledger.has_details:
            self._assembled = self._ledger.has_details, self._assemble()
        return self._assembled[1]

    def _assemble(self) -> formulas.Formulas:
        ledger, state = self._ledger, self._ledger.arrays
        positions = {("class", name): place for place, name in enumerate(self.classes)}
        for kind, formula in self.by_kind.items():
            positions |= positions_in(formula, kind, ledger.network)
        assembler = Assembler(ledger, positions)
        records, edges, seen = np.zeros(len(self.by_kind), formulas.FORMULA), 0, 0
        for record, (kind, formula) in zip(records, self.by_kind.items(), strict=True):
            for field, value in assembler.add(steps_of(formula), self._rows[kind]).items():
                record[field] = value
            count = len(self._rows[kind].item)
            record["first_edge"], record["end_edge"] = edges, edges + count
            record["first_seen"], record["is_of_lightpaths"] = seen, kind == "lightpath"
            edges += count
            seen += count * (record["end_inputs"] - record["first_step"])
        records["heaviest"] = HEAVIEST
        assembled = _no_formulas()._replace(
            formulas=records,
            steps=np.array(assembler.steps, formulas.STEP),
            registers=np.array(assembler.registers, float),
            numbers=np.array(assembler.numbers),
            edges=np.concatenate([self._keys(kind) for kind in self.by_kind]),
            seen=np.full(seen, np.nan),
            computed=np.zeros(len(self._weights)),
            weights=self._weights,
            nodes=_as_fields(state.nodes),
            links=_as_fields(state.links),
            lightpath_fields=_as_fields(state.lightpaths),
            lightpaths=state.lightpaths,
            tally=state.tally,
        )
        if "wavelength_use" not in self._names:
            return assembled
        if ledger.has_details:
            return assembled._replace(slot_use=state.details.slot_use)
        return assembled._replace(free_fibers=state.free_fibers)

    def _keys(self, kind: str) -> Integers:
        rows, (start, shape) = self._rows[kind], self._places[kind]
        keys = np.zeros((len(rows.item), formulas.POSITION + 1), np.int64)
        keys[:, formulas.ROW], keys[:, formulas.ITEM] = np.arange(len(keys)), rows.item
        keys[:, formulas.SOURCE], keys[:, formulas.TARGET] = rows.source, rows.target
        keys[:, formulas.MODE] = 0 if rows.mode is None else rows.mode
        keys[:, formulas.WAVELENGTH] = 0 if rows.wavelength is None else rows.wavelength
        positions = start + np.arange(math.prod(shape)).reshape(shape)
        keys[:, formulas.POSITION] = positions[rows.places].ravel()
        return keys


def _as_fields(records: Records) -> Integers:
    return np.reshape(records.view(np.int64), (len(records), len(records.dtype.names)))


@functools.cache
def _no_formulas() -> formulas.Formulas:
    """Empty, but of the same types, so that kernels are not compiled apart for it."""
    floats, table = np.zeros(0), np.zeros((0, 0), np.int64)
    return formulas.Formulas(
        formulas=np.zeros(0, formulas.FORMULA),
        steps=np.zeros(0, formulas.STEP),
        registers=floats,
        numbers=floats,
        edges=table,
        seen=floats,
        computed=floats,
        weights=floats,
        nodes=table,
        links=table,
        lightpath_fields=table,
        lightpaths=np.zeros(0, arrays.LIGHTPATH),
        tally=np.zeros(0, arrays.TALLY),
        slot_use=np.zeros(0, np.int64),
        free_fibers=np.zeros((0, 0), np.int32),
    )
