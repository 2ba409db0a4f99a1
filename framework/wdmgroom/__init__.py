"""Traffic grooming in heterogeneous WDM mesh networks.

The names listed here and in `wdmgroom.testing` are the public API; the modules are not.
Each is imported when first used, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wdmgroom.api import explain as explain
    from wdmgroom.api import improve as improve
    from wdmgroom.api import list_runs as list_runs
    from wdmgroom.api import make_problem as make_problem
    from wdmgroom.api import run as run
    from wdmgroom.api import simulate as simulate
    from wdmgroom.api import solve as solve
    from wdmgroom.api import write_report as write_report
    from wdmgroom.engine.compiling import Compiler as Compiler
    from wdmgroom.engine.dynamic.online import Connection as Connection
    from wdmgroom.engine.dynamic.online import OnlineGroomer as OnlineGroomer
    from wdmgroom.engine.dynamic.views import Outcomes as Outcomes
    from wdmgroom.engine.dynamic.views import Ratio as Ratio
    from wdmgroom.engine.dynamic.views import Snapshot as Snapshot
    from wdmgroom.engine.problem import Problem as Problem
    from wdmgroom.engine.protection.protecting import FoundPath as FoundPath
    from wdmgroom.engine.protection.protecting import Protecting as Protecting
    from wdmgroom.engine.routing.agents import Agent as Agent
    from wdmgroom.engine.routing.proposals import Routing as Routing
    from wdmgroom.engine.static.backlog import Backlog as Backlog
    from wdmgroom.engine.static.groomer import Groomer as Groomer
    from wdmgroom.engine.static.groomer import Loads as Loads
    from wdmgroom.engine.static.groomer import Usage as Usage
    from wdmgroom.engine.static.groomer import ingproc as ingproc
    from wdmgroom.engine.weights.state import State as State
    from wdmgroom.engine.weights.tables import Edges as Edges
    from wdmgroom.errors import InputError as InputError
    from wdmgroom.errors import PluginError as PluginError
    from wdmgroom.errors import WdmgroomError as WdmgroomError
    from wdmgroom.errors import WdmgroomWarning as WdmgroomWarning
    from wdmgroom.experiment.build.contexts import Context as Context
    from wdmgroom.experiment.build.contexts import TrafficContext as TrafficContext
    from wdmgroom.experiment.build.inspection import inspect_file as inspect_file
    from wdmgroom.experiment.build.reading import SourceFile as SourceFile
    from wdmgroom.experiment.build.sites import Site as Site
    from wdmgroom.experiment.run.improvement import Improvement as Improvement
    from wdmgroom.experiment.store.results import Results as Results
    from wdmgroom.experiment.store.results import load_results as load_results
    from wdmgroom.experiment.watch.parallel import best_of as best_of
    from wdmgroom.experiment.watch.reporter import Reporter as Reporter
    from wdmgroom.experiment.watch.reporter import SearchProgress as SearchProgress
    from wdmgroom.failures.analysis import analyse_failures as analyse_failures
    from wdmgroom.failures.analysis import plan_after_failure as plan_after_failure
    from wdmgroom.failures.results import DemandAvailability as DemandAvailability
    from wdmgroom.failures.results import FailureAnalysis as FailureAnalysis
    from wdmgroom.failures.results import RiskOutcome as RiskOutcome
    from wdmgroom.files.limits import Limit as Limit
    from wdmgroom.hookspecs import hookimpl as hookimpl
    from wdmgroom.learning.making import make_env as make_env
    from wdmgroom.learning.rewards import Decision as Decision
    from wdmgroom.model.counting.measures import ClassMeasures as ClassMeasures
    from wdmgroom.model.counting.measures import EquipmentUse as EquipmentUse
    from wdmgroom.model.counting.measures import Measures as Measures
    from wdmgroom.model.counting.measures import measure as measure
    from wdmgroom.model.counting.objectives import Objective as Objective
    from wdmgroom.model.counting.objectives import Solution as Solution
    from wdmgroom.model.counting.tariff import Tariff as Tariff
    from wdmgroom.model.equipment import ConverterPool as ConverterPool
    from wdmgroom.model.equipment import Equipment as Equipment
    from wdmgroom.model.equipment import GroomingPorts as GroomingPorts
    from wdmgroom.model.equipment import RegeneratorPool as RegeneratorPool
    from wdmgroom.model.equipment import SharedPool as SharedPool
    from wdmgroom.model.equipment import Switch as Switch
    from wdmgroom.model.equipment import TransceiverPool as TransceiverPool
    from wdmgroom.model.formulas.formula import Formula as Formula
    from wdmgroom.model.modes import Impairments as Impairments
    from wdmgroom.model.modes import Mode as Mode
    from wdmgroom.model.network import Link as Link
    from wdmgroom.model.network import Network as Network
    from wdmgroom.model.network import Node as Node
    from wdmgroom.model.network import NodePrices as NodePrices
    from wdmgroom.model.plan import Backup as Backup
    from wdmgroom.model.plan import Demand as Demand
    from wdmgroom.model.plan import Lightpath as Lightpath
    from wdmgroom.model.plan import Plan as Plan
    from wdmgroom.model.plan import Route as Route
    from wdmgroom.model.plan import RoutedDemand as RoutedDemand
    from wdmgroom.model.planfile import load_plan as load_plan
    from wdmgroom.model.planfile import save_plan as save_plan
    from wdmgroom.model.rates import Rate as Rate
    from wdmgroom.model.risks import Risk as Risk
    from wdmgroom.model.routes.duplex import twins as twins
    from wdmgroom.model.routes.placement import CandidatePaths as CandidatePaths
    from wdmgroom.model.routes.placement import NewLightpath as NewLightpath
    from wdmgroom.model.routes.placement import Placement as Placement
    from wdmgroom.model.routes.reasons import Reason as Reason
    from wdmgroom.model.service import Service as Service
    from wdmgroom.model.stream import Requests as Requests
    from wdmgroom.model.stream import ServiceRequests as ServiceRequests
    from wdmgroom.model.stream import Stream as Stream
    from wdmgroom.model.topology.graphs import topology_from_graph as topology_from_graph
    from wdmgroom.model.topology.records import DemandRecord as DemandRecord
    from wdmgroom.model.topology.records import LinkRecord as LinkRecord
    from wdmgroom.model.topology.records import NodeRecord as NodeRecord
    from wdmgroom.model.topology.records import Topology as Topology
    from wdmgroom.model.topology.records import VolumeRecord as VolumeRecord
    from wdmgroom.model.weights import Constant as Constant
    from wdmgroom.model.weights import Weights as Weights
    from wdmgroom.optimise.bounds.combined import find_bound as find_bound
    from wdmgroom.optimise.bounds.pricing.shadow import ShadowPrices as ShadowPrices
    from wdmgroom.optimise.bounds.pricing.shadow import prices as prices
    from wdmgroom.optimise.solving import check_ilp as check_ilp
    from wdmgroom.optimise.solving import solve_ilp as solve_ilp
    from wdmgroom.registry.loading import Registry as Registry
    from wdmgroom.report.explorer.view import view_plan as view_plan
    from wdmgroom.report.export import export_plan as export_plan
    from wdmgroom.report.notebook.frames import to_dataframe as to_dataframe
    from wdmgroom.report.notebook.graphs import to_networkx as to_networkx
    from wdmgroom.report.notebook.plots import plot as plot
    from wdmgroom.scaffold import new_experiment as new_experiment
    from wdmgroom.scaffold import new_plugin as new_plugin
    from wdmgroom.verify import verify_plan as verify_plan
    from wdmgroom.verify.violation import Violation as Violation

_NAMES_BY_MODULE = {
    "api": "explain improve list_runs make_problem run simulate solve write_report",
    "engine.compiling": "Compiler",
    "engine.dynamic.online": "Connection OnlineGroomer",
    "engine.dynamic.views": "Outcomes Ratio Snapshot",
    "engine.problem": "Problem",
    "engine.protection.protecting": "FoundPath Protecting",
    "model.risks": "Risk",
    "engine.routing.agents": "Agent",
    "engine.routing.proposals": "Routing",
    "engine.static.backlog": "Backlog",
    "engine.static.groomer": "Groomer Loads Usage ingproc",
    "engine.weights.state": "State",
    "engine.weights.tables": "Edges",
    "errors": "InputError PluginError WdmgroomError WdmgroomWarning",
    "experiment.build.contexts": "Context TrafficContext",
    "experiment.build.inspection": "inspect_file",
    "experiment.build.reading": "SourceFile",
    "experiment.build.sites": "Site",
    "experiment.run.improvement": "Improvement",
    "experiment.store.results": "Results load_results",
    "experiment.watch.parallel": "best_of",
    "experiment.watch.reporter": "Reporter SearchProgress",
    "failures.analysis": "analyse_failures plan_after_failure",
    "failures.results": "DemandAvailability FailureAnalysis RiskOutcome",
    "files.limits": "Limit",
    "hookspecs": "hookimpl",
    "learning.making": "make_env",
    "learning.rewards": "Decision",
    "model.counting.measures": "ClassMeasures EquipmentUse Measures measure",
    "model.counting.objectives": "Objective Solution",
    "model.counting.tariff": "Tariff",
    "model.equipment": (
        "ConverterPool Equipment GroomingPorts RegeneratorPool SharedPool Switch TransceiverPool"
    ),
    "model.modes": "Impairments Mode",
    "model.network": "Link Network Node NodePrices",
    "model.plan": "Backup Demand Lightpath Plan Route RoutedDemand",
    "model.planfile": "load_plan save_plan",
    "model.rates": "Rate",
    "model.routes.duplex": "twins",
    "model.routes.placement": "CandidatePaths NewLightpath Placement",
    "model.routes.reasons": "Reason",
    "model.service": "Service",
    "model.stream": "Requests ServiceRequests Stream",
    "model.topology.graphs": "topology_from_graph",
    "model.topology.records": "DemandRecord LinkRecord NodeRecord Topology VolumeRecord",
    "model.weights": "Constant Weights",
    "model.formulas.formula": "Formula",
    "optimise.bounds.combined": "find_bound",
    "optimise.bounds.pricing.shadow": "ShadowPrices prices",
    "optimise.solving": "check_ilp solve_ilp",
    "registry.loading": "Registry",
    "report.explorer.view": "view_plan",
    "report.export": "export_plan",
    "report.notebook.frames": "to_dataframe",
    "report.notebook.graphs": "to_networkx",
    "report.notebook.plots": "plot",
    "scaffold": "new_experiment new_plugin",
    "verify": "verify_plan",
    "verify.violation": "Violation",
}
_MODULES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}

if not TYPE_CHECKING:
    # This module cannot wait: it notes the time.
    importlib.import_module("wdmgroom.startup")
    __all__ = sorted(_MODULES)

    def _as_html(value: object) -> str:
        return importlib.import_module("wdmgroom.report.notebook.cards").as_html(value)

    importlib.import_module("wdmgroom.display").use(_as_html)

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version("wdmgroom")
        if name not in _MODULES:
            raise AttributeError(f"module 'wdmgroom' has no attribute {name!r}")
        value = getattr(importlib.import_module(f"wdmgroom.{_MODULES[name]}"), name)
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return __all__
