"""The figures of one plan, with their captions."""

from collections.abc import Iterator

from matplotlib.axes import Axes

from wdmgroom.model.network import Network
from wdmgroom.model.plan import Plan
from wdmgroom.report.figures import maps, matrix, usage
from wdmgroom.report.places import Placed, place_nodes


def plan_figures(plan: Plan) -> Iterator[tuple[str, str, Axes]]:
    """The name of each figure's file, its caption and its axes."""
    placed = place_nodes(plan.network)
    yield "physical-topology", _map_caption(plan, placed), maps.draw_physical(plan, placed=placed)
    yield "virtual-topology", _matrix_caption(plan.network), matrix.draw_virtual(plan)
    yield "wavelength-use", _spectrum_caption(plan), usage.draw_wavelength_use(plan)
    if classes := usage.draw_classes(plan):
        yield "traffic-by-class", "What becomes of the traffic of each class.", classes
    if blocked := usage.draw_blocked(plan):
        yield "blocked-traffic", "Blocked traffic by reason and rate.", blocked


def _map_caption(plan: Plan, placed: Placed) -> str:
    caption = "Physical topology. Each half of a link shows the direction that begins there."
    if any(lightpath.backup for lightpath in plan.lightpaths):
        caption += " What backups hold counts as in use."
    if not placed.is_map:
        caption += " The nodes' places are not geographic."
    if placed.guessed:
        caption += f" {placed.guessed} node(s) without coordinates lie among their neighbours."
    return caption


def _matrix_caption(network: Network) -> str:
    if len(network.nodes) > matrix.MOST_NAMED:
        return "Virtual topology. Short lightpaths lie near the diagonal."
    return "Virtual topology. A coloured cell without a dot has lightpaths that bypass some node."


def _spectrum_caption(plan: Plan) -> str:
    caption = "Wavelengths on each link: a block for each lightpath, coloured by how full it is."
    if plan.network.modes:
        caption = (
            "Spectrum on each link: a block for each lightpath, with its guard, in its mode's "
            "colour. The pale top of a block is capacity that is not used."
        )
    if any(route.backup for demand in plan.demands for route in demand.routes):
        caption += " Backup routes lie within the lightpaths, and count as load."
    if any(link.fibers > 1 for link in plan.network.links):
        caption += " A link's fibers lie one below the other."
    return caption
