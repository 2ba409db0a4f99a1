"""Every built-in choice, as an ordinary plugin on wdmgroom's public API."""

from wdmgroom import hookimpl
from wdmgroom_plugins import methods, metrics, objectives, policies, routers, selection
from wdmgroom_plugins.nodes import conversion, grooming, roadms, transceivers
from wdmgroom_plugins.optical import catalogues, impairments, transponders
from wdmgroom_plugins.protection import schemes
from wdmgroom_plugins.readers.graphs import (
    dot,
    edgelist,
    geojson,
    gexf,
    gml,
    graphml,
    nodelink,
    pajek,
)
from wdmgroom_plugins.readers.tables import matlab
from wdmgroom_plugins.readers.tables import reader as table
from wdmgroom_plugins.readers.tools import gnpy, gnpy_services, net2plan, ons, repetita, rwa, sndlib
from wdmgroom_plugins.topologies import hub, named
from wdmgroom_plugins.traffic import arrivals, static, traces


@hookimpl
def wdmgroom_policies() -> dict[str, type]:
    return {
        "MinTH": policies.MinTH,
        "MinLP": policies.MinLP,
        "MinWL": policies.MinWL,
        "weights": policies.GivenWeights,
        "cost": policies.Cost,
        "power": policies.Power,
        "load-aware": policies.LoadAware,
        "adaptive": policies.Adaptive,
        "frugal": policies.Frugal,
        "least-spectrum": policies.LeastSpectrum,
    }


@hookimpl
def wdmgroom_selection_schemes() -> dict[str, type]:
    return {
        "LCF": selection.LeastCostFirst,
        "MUF": selection.MaximumUtilizationFirst,
        "MAF": selection.MaximumAmountFirst,
        "given": selection.GivenOrder,
    }


@hookimpl
def wdmgroom_routers() -> dict[str, type]:
    return {"auxiliary-graph": routers.AuxiliaryGraph, "k-shortest": routers.KShortest}


@hookimpl
def wdmgroom_protection_schemes() -> dict[str, type]:
    return {"none": schemes.NoProtection, "dedicated": schemes.Dedicated, "shared": schemes.Shared}


@hookimpl
def wdmgroom_conversion_models() -> dict[str, type]:
    return {
        "none": conversion.NoConversion,
        "full": conversion.FullConversion,
        "limited": conversion.LimitedConversion,
        "pairs": conversion.PairConversion,
    }


@hookimpl
def wdmgroom_grooming_models() -> dict[str, type]:
    return {
        "full": grooming.FullGrooming,
        "none": grooming.NoGrooming,
        "ports": grooming.PortGrooming,
        "switch": grooming.SwitchGrooming,
    }


@hookimpl
def wdmgroom_roadm_models() -> dict[str, type]:
    return {
        "contentionless": roadms.Contentionless,
        "directionless": roadms.Directionless,
        "colourless": roadms.Colourless,
        "directed": roadms.Directed,
        "back-to-back": roadms.BackToBack,
    }


@hookimpl
def wdmgroom_transceiver_models() -> dict[str, type]:
    return {
        "unlimited": transceivers.UnlimitedTransceivers,
        "tunable": transceivers.TunableTransceivers,
        "fixed": transceivers.FixedTransceivers,
        "mixed": transceivers.MixedTransceivers,
        "by-mode": transponders.TransceiversByMode,
    }


@hookimpl
def wdmgroom_mode_catalogues() -> dict[str, type]:
    return {
        "zr-plus": catalogues.ZrPlus,
        "long-haul": catalogues.LongHaul,
        "mixed-line-rates": catalogues.MixedLineRates,
        "elastic": catalogues.Elastic,
    }


@hookimpl
def wdmgroom_impairment_models() -> dict[str, type]:
    return {"km": impairments.Kilometres, "gsnr": impairments.Gsnr}


@hookimpl
def wdmgroom_topologies() -> dict[str, type]:
    return {
        "nsfnet": named.Nsfnet,
        "six-node": named.SixNode,
        "topohub": hub.Topohub,
        "file": named.FileTopology,
    }


@hookimpl
def wdmgroom_traffic_models() -> dict[str, type]:
    return {
        "random": static.RandomTraffic,
        "list": static.ListTraffic,
        "file": static.FileTraffic,
        "network": static.NetworkTraffic,
        "poisson": arrivals.PoissonTraffic,
        "trace": traces.TraceTraffic,
    }


@hookimpl
def wdmgroom_methods() -> dict[str, type]:
    return {
        "greedy": methods.Greedy,
        "search": methods.Search,
        "ilp": methods.Ilp,
        "online": methods.Online,
    }


@hookimpl
def wdmgroom_objectives() -> dict[str, type]:
    return {
        "throughput": objectives.Throughput,
        "wavelength_links": objectives.WavelengthLinks,
        "lightpaths": objectives.Lightpaths,
        "cost": objectives.Cost,
        "revenue": objectives.Revenue,
        "wavelengths": objectives.Wavelengths,
        "power": objectives.Power,
    }


@hookimpl
def wdmgroom_readers() -> dict[str, type]:
    return {
        "table": table.TableReader,
        "sndlib": sndlib.SndlibReader,
        "sndlib-xml": sndlib.SndlibXmlReader,
        "gml": gml.GmlReader,
        "graphml": graphml.GraphmlReader,
        "net2plan": net2plan.Net2PlanReader,
        "gnpy": gnpy.GnpyReader,
        "gnpy-workbook": gnpy.GnpyWorkbookReader,
        "node-link": nodelink.NodeLinkReader,
        "edgelist": edgelist.EdgeListReader,
        "dot": dot.DotReader,
        "pajek": pajek.PajekReader,
        "gexf": gexf.GexfReader,
        "geojson": geojson.GeoJsonReader,
        "matlab": matlab.MatlabReader,
        "gnpy-services": gnpy_services.GnpyServicesReader,
        "ons": ons.OnsReader,
        "repetita": repetita.RepetitaReader,
        "rwa": rwa.RwaReader,
    }


@hookimpl
def wdmgroom_metrics() -> dict[str, type]:
    return {"fill": metrics.Fill, "distance": metrics.Distance}
