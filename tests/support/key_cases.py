"""For each key of an experiment, two tiny experiments that differ only in it.

test_keys.py runs both under each method. A scene is an experiment by dotted keys, built so that
the key matters in it. None leaves a key out.
"""

import math

import attrs

from wdmgroom.experiment.config.schema import kind_at


@attrs.frozen
class Case:
    """`refusal` is a part of the message, where the new value is meant to be refused."""

    key: str
    before: dict
    after: dict
    refusal: str | None = None


def key(name, before, after, scene, refusal=None):
    """A key of the schema. The names of a group and of a node are no part of it."""
    general = ".".join(part for part in name.split(".") if part not in ("some", "B"))
    return Case(general, scene | {name: before}, scene | {name: after}, refusal)


def within(name, before, after, settings):
    """A key inside a list or a table. `settings` makes the experiment of a value."""
    return Case(name, settings(before), settings(after))


def option(place, choice, name, before, after, scene, refusal=None, **others):
    """An option of the plugin `choice`, which is chosen at `place` with the `others`."""
    kind = "readers" if place.endswith("format") else kind_at(tuple(place.split("."))).name
    chosen = scene | {place: {"type": choice, **others}}
    sides = (chosen | {f"{place}.{name}": value} for value in (before, after))
    return Case(f"{kind}.{choice}.{name}", *sides, refusal)


def scene(links, wavelengths, demands):
    """Links as "AB" or with their km, and demands as ("AB", rate). A wavelength holds 4."""
    return {
        "network.links": links and [list(link) for link in links],
        "network.wavelengths": wavelengths,
        "network.capacity": 4,
        "traffic": [[*ends, rate] for ends, rate in demands],
    }


# Each demand needs a lightpath of its own.
PAIR = scene(["AB"], 2, [("AB", 4), ("AB", 4)])
# The last demand is switched at B, or blocked.
GROOMING = scene([("A", "B", 10), ("B", "C", 10)], 1, [("AB", 1), ("BC", 1), ("AC", 1)])
# The last demand is switched at B, or has a new lightpath.
CHOICE = GROOMING | {"network.wavelengths": 2}
# The small mode is the cheaper for one demand, and the large one for both.
TWO_MODES = scene(["AB"], 2, [("AB", 1), ("AB", 1)]) | {
    "mode.small": {"capacity": 1, "price": 4, "power": 4},
    "mode.large": {"capacity": 4, "price": 5, "power": 5},
}
# The first demand, if it is carried, blocks the two others.
TRAP = scene(["AB", "BC"], 1, [("AC", 4), ("AB", 4), ("BC", 4)])
# A short search ends differently with each seed.
SIX_NODES = {
    "network": {"topology": "six-node", "wavelengths": 3, "capacity": "OC-48"},
    "nodes.transceivers": 3,
    "traffic": "network",
}
# The way through B has more links, and fewer km.
DETOUR = scene([("A", "C", 90), ("A", "B", 10), ("B", "C", 10)], 2, [("AC", 4)] * 3)
# B cannot end a lightpath.
THROUGH = scene(["AB", "BC"], 2, [("AC", 1), ("AC", 1)]) | {"node.B.transceivers": 0}
# The demands get through only if B turns wavelength 1 into 2.
CONVERSION = THROUGH | {
    "node.A.transceivers": {"type": "fixed", "wavelengths": [1]},
    "node.C.transceivers": {"type": "fixed", "wavelengths": [2]},
}
CONVERTING = CONVERSION | {"nodes.conversion": "full"}
# The demand gets through only by going on to B, which converts, and turning back there.
TURNING = CONVERSION | {
    "network.links": [["A", "D"], ["D", "C"], ["D", "B"]],
    "node.B.conversion": "full",
    "node.D.transceivers": 0,
}
# B begins two lightpaths, one in each direction.
FORK = scene(["AB", "BC"], 1, [("BA", 4), ("BC", 4)])
# The values of a demand's service that make a difference in GROOMING.
SERVICE = {"class": ("gold", "iron"), "revenue": (1, 2), "max_hops": (2, 1), "max_km": (20, 19)}
REGENERATING = CONVERSION | {"nodes.regenerators": 1}
EQUIPMENT = {
    "transceivers": ("unlimited", 0, GROOMING),
    "conversion": ("none", "full", CONVERSION),
    "grooming": ("full", "none", GROOMING),
    "roadm": ("contentionless", {"type": "contentionless", "turn_back": False}, TURNING),
}


def _whole_file():
    files = scene(None, 1, [("AC", 4), ("AC", 4)]) | {"network.topology": "line.csv"}
    # Seed 1 picks C, and seed 6 picks B.
    drawn = GROOMING | {"group.some": {"share": 0.3, "pick": "random", "grooming": "none"}}
    return [
        key("version", 1, 99, PAIR, refusal="Upgrade wdmgroom"),
        key("inputs", None, {"line.csv": "triangle.csv"}, files),
        key("sweep", None, {"network.wavelengths": [1]}, PAIR),
        key("case", None, [{"network.wavelengths": 1}], PAIR),
        key("seed", 1, 6, drawn),
        key("replications", 1, 2, PAIR),
        key("metrics", None, ["fill"], PAIR),
        key("traffic", [["A", "B", 1]], [["A", "B", 5]], PAIR),
    ]


def _network():
    narrow = PAIR | {"network.wavelengths": 1}
    from_file = scene(None, 1, [("AC", 4), ("AC", 4)])

    def link(name):
        extra = {"prices.km": 1} if name == "km" else {}
        both_ways = scene(None, 1, [("AB", 4), ("AB", 4), ("BA", 4), ("BC", 4)]) | extra
        return lambda value: (
            both_ways
            | {
                "network.links": [
                    {"source": "A", "target": "B", name: value},
                    ["B", "C", 1],
                    ["A", "D", 1],
                ]
            }
        )

    def node(name, settings):
        return lambda value: settings | {"network.nodes": [{"name": "B", name: value}]}

    def place(name):
        nodes = [{"name": end, "longitude": 0, "latitude": 0} for end in "AB"]
        return lambda value: (
            PAIR | {"network.nodes": [nodes[0], nodes[1] | {name: value}], "prices.km": 1}
        )

    def named(value):
        return GROOMING | {"network.nodes": [{"name": value, "grooming": "none"}]}

    of_links = {
        "source": ("A", "D"),
        "target": ("B", "C"),
        "km": (1, 2),
        "fibers": (1, 2),
        "wavelengths": (1, 2),
        "capacity": (4, 8),
        "directed": (False, True),
    }
    return [
        key("network.topology", "line.csv", "triangle.csv", from_file),
        key("network.wavelengths", 1, 2, PAIR),
        key("network.capacity", 4, 8, PAIR),
        key("network.fibers", 1, 2, narrow),
        key("network.duplex", False, True, PAIR),
        key("network.node_table", None, "node-table.csv", GROOMING),
        key("network.link_table", None, "link-table.csv", narrow),
        *(
            within(f"network.links.{name}", *values, link(name))
            for name, values in of_links.items()
        ),
        within("network.nodes.name", "A", "B", named),
        *(within(f"network.nodes.{name}", 1, 2, place(name)) for name in ("longitude", "latitude")),
        *(
            within(f"network.nodes.{name}", before, after, node(name, settings))
            for name, (before, after, settings) in EQUIPMENT.items()
        ),
    ]


def _equipment():
    cases = []
    for name, (before, after, settings) in EQUIPMENT.items():
        cases.append(key(f"nodes.{name}", before, after, settings))
        cases.append(key(f"node.B.{name}", before, after, settings))
        cases.append(
            key(f"group.some.{name}", before, after, settings | {"group.some.nodes": ["B"]})
        )
    group = GROOMING | {"group.some.grooming": "none"}
    twice = GROOMING | {"traffic": [*GROOMING["traffic"], ["A", "C", 1]]}
    cases += [
        key("group.some.nodes", ["A"], ["B"], group),
        key("group.some.share", 0, 1, group),
        key("group.some.pick", "degree", "random", group | {"group.some.share": 0.3, "seed": 2}),
        option("nodes.grooming", "ports", "ports", 0, 1, GROOMING),
        option("nodes.grooming", "switch", "ports", 0, 1, GROOMING),
        option("nodes.grooming", "switch", "granularity", 1, 2, GROOMING),
        option("nodes.grooming", "switch", "capacity", 1, 2, twice),
        option("nodes.conversion", "full", "converters", 0, 1, CONVERSION),
        option("nodes.conversion", "limited", "range", 0, 1, CONVERSION),
        option("nodes.conversion", "limited", "converters", 0, 1, CONVERSION, range=1),
        option("nodes.conversion", "pairs", "pairs", [[2, 1]], [[1, 2]], CONVERSION),
        option("nodes.conversion", "pairs", "converters", 0, 1, CONVERSION, pairs=[[1, 2]]),
    ]
    return cases


def _roadms():
    place, cases = "node.B.roadm", []
    counted = {"nodes.transceivers": 2}
    # B's one converter goes to the direction of A.
    converting = CONVERSION | {"node.B.conversion": {"type": "full", "converters": 1}}
    for name in ("contentionless", "directionless", "colourless", "directed", "back-to-back"):
        cases += [
            option(place, name, "forbidden_turns", [], [["A", "C"]], THROUGH),
            option(place, name, "bypass", True, False, THROUGH),
            option(place, name, "turn_back", True, False, TURNING),
            option(place, name, "directed_converters", False, True, converting),
        ]
    for name in ("colourless", "directed"):
        one = FORK | {"nodes.transceivers": 1}
        cases.append(option(place, name, "per_direction", False, True, one))
    return [*cases, option(place, "directionless", "banks", 1, 2, FORK | counted)]


def _services():
    def listed(name):
        *others, (source, target, rate) = GROOMING["traffic"]
        row = {"source": source, "target": target, "rate": rate}
        return lambda value: (
            GROOMING | {"traffic": {"type": "list", "demands": [*others, row | {name: value}]}}
        )

    def drawn(name):
        classes = [{"rate": 1}]
        return lambda value: (
            GROOMING | {"traffic": {"type": "random", "classes": [classes[0] | {name: value}]}}
        )

    cases = []
    for name, values in SERVICE.items():
        cases += [
            key(
                f"demands.{name}",
                *values,
                GROOMING | {"class.gold.max_hops": 1} if name == "class" else GROOMING,
            ),
            within(f"traffic_models.list.demands.{name}", *values, listed(name)),
            within(f"traffic_models.random.classes.{name}", *values, drawn(name)),
        ]
        if name != "class":
            cases.append(key(f"class.some.{name}", *values, GROOMING | {"demands.class": "some"}))
    return cases


def _transceivers():
    place = "nodes.transceivers"
    cases = [
        option(place, "tunable", "count", 1, 2, PAIR),
        option(place, "fixed", "wavelengths", [1], [1, 2], PAIR),
        option(place, "mixed", "tunable", 1, 2, PAIR),
        option(place, "mixed", "fixed", [1], [1, 2], PAIR),
    ]
    for side, other in (("transmitters", "receivers"), ("receivers", "transmitters")):
        cases += [
            option(place, "tunable", side, 1, 2, PAIR, **{other: 2}),
            option(place, "fixed", side, [1], [1, 2], PAIR, **{other: [1, 2]}),
            option(place, "mixed", f"{side}.tunable", 1, 2, PAIR, tunable=2),
            option(place, "mixed", f"{side}.fixed", [1], [1, 2], PAIR, tunable=2),
        ]
    return cases


def _prices(table):
    """The cases of [prices], or of [power]."""

    def priced(name):
        row = {"source": "A", "target": "B", "wavelength_link": 1}
        # The links differ in their traffic, so it matters which is priced.
        star = scene([("A", "B", 10), ("B", "C", 10), ("A", "D", 10)], 1, [("AB", 1), ("AB", 1)])
        return lambda value: star | {f"{table}.link": [row | {name: value}]}

    # A time average ends at the last arrival, so one more follows the demand that is switched.
    switching = GROOMING | {"traffic": [*GROOMING["traffic"], ["A", "B", 1]]}
    of_nodes = {"transceiver": GROOMING, "converter": CONVERTING, "grooming_port": switching}
    of_nodes |= {"switched": switching, "regenerator": REGENERATING}
    of_links = {"source": ("A", "C"), "target": ("B", "D"), "wavelength_link": (1, 2), "km": (1, 2)}
    return [
        *(key(f"{table}.{name}", 1, 2, settings) for name, settings in of_nodes.items()),
        *(key(f"{table}.node.B.{name}", 1, 2, settings) for name, settings in of_nodes.items()),
        *(key(f"{table}.{name}", 1, 2, GROOMING) for name in ("wavelength_link", "km")),
        *(
            within(f"{table}.link.{name}", *values, priced(name))
            for name, values in of_links.items()
        ),
    ]


def _solve():
    # The plan that the ILP starts from has the shortest path only.
    one_path = DETOUR | {
        "mode.some.capacity": 4,
        "nodes.grooming": "none",
        "solve.routing": {"type": "k-shortest", "k": 1},
    }
    endless = PAIR | {"traffic": {"type": "poisson", "load": 2, "mix": {"4": 1}, "requests": 100}}
    return [
        key("solve.method", "greedy", "ilp", TRAP),
        key("solve.policy", "MinTH", "MinLP", CHOICE),
        key("solve.selection", "given", "MAF", scene(["AB"], 2, [("AB", 3), ("AB", 4)])),
        key("solve.objective", "throughput", "lightpaths", CHOICE),
        key("solve.bound", False, True, TRAP),
        option("solve.method", "search", "iterations", 0, 20, TRAP),
        option("solve.method", "search", "time_limit", None, 0, TRAP, iterations=20),
        option("solve.method", "search", "searches", 1, 12, SIX_NODES, iterations=10),
        # This limit has passed before the solver could start.
        option("solve.method", "ilp", "time_limit", None, 1e-12, TRAP),
        option("solve.method", "ilp", "paths", 1, 2, one_path),
        option("solve.method", "online", "precision", None, 0.3, endless),
        option("solve.method", "online", "max_requests", 100, 200, endless, precision=0.001),
    ]


def _start():
    started = CHOICE | {"solve.start": "idle.json", "solve.objective": "lightpaths"}
    return [
        key("solve.start", None, "idle.json", CHOICE),
        key("solve.rearrange", False, True, started),
    ]


def _protection():
    place = "solve.protection"
    # The backup from A to B passes C, or else D and E.
    mesh = scene(["AB", "AC", "CB", "AD", "DE", "EB"], 2, [("AB", 4), ("AB", 4)])
    protected = mesh | {place: "dedicated"}
    # Every way from A to E passes C.
    bow_tie = scene(["AB", "BC", "AC", "CD", "DE", "CE"], 1, [("AE", 4)]) | {place: "dedicated"}
    # Only the two longest ways from A to B share no risk.
    ducts = scene(["AB", "AC", "CB", "AD", "DE", "EB", "AF", "FG", "GB"], 1, [("AB", 4)])
    ducts |= {f"risk.{end}.links": [["A", "B"], ["A", "C"], ["A", end]] for end in "DF"}
    return [
        key(place, "none", "shared", mesh),
        key("class.some.protection", None, "none", protected | {"demands.class": "some"}),
        key("risk.some.links", [["A", "B"]], [["A", "B"], ["A", "C"]], protected),
        key("network.node_risks", False, True, bow_tie),
        option(place, "dedicated", "level", "lightpath", "connection", mesh),
        option(place, "shared", "level", "lightpath", "connection", mesh, "can be shared"),
        *(option(place, name, "tries", 0, 8, ducts) for name in ("dedicated", "shared")),
    ]


def _routers():
    place, fixed = "solve.routing", "k-shortest"
    # The second demand needs wavelength 1, which first fit gives to the first.
    tuned = scene([("A", "B", 10), ("B", "C", 10)], 2, [("AB", 4), ("AC", 4)])
    tuned["node.C.transceivers"] = {"type": "fixed", "wavelengths": [1]}
    return [
        key(place, "auxiliary-graph", fixed, CHOICE | {"solve.policy": "MinLP"}),
        option(place, fixed, "k", 1, 2, DETOUR),
        option(place, fixed, "by", "km", "hops", DETOUR),
        option(place, fixed, "fit", "first", "last", tuned),
        option(place, fixed, "order", "path-first", "slot-first", DETOUR),
    ]


def _policies():
    place = "solve.policy"
    barred = dict.fromkeys(("transmitter", "receiver", "wavelength_link"), PAIR)
    barred |= dict.fromkeys(("mux", "demux", "lightpath", "grooming"), GROOMING)
    barred |= {"bypass": THROUGH, "converter": CONVERTING}
    scarce = CHOICE | {"nodes.transceivers": 2}
    return [
        *(
            option(place, "weights", edge, 1, math.inf, settings)
            for edge, settings in barred.items()
        ),
        option(place, "weights", "km", 0, 1, DETOUR, wavelength_link=1),
        option(
            place, "weights", "parameters", {"a": 0}, {"a": 1}, DETOUR, wavelength_link="1 + a * km"
        ),
        option(place, "cost", "hop", 0, 99, CHOICE | {"prices.transceiver": 1}),
        option(place, "power", "hop", 0, 99, CHOICE | {"power.transceiver": 1}),
        option(place, "cost", "spare", 0, 1, TWO_MODES | {"prices.transceiver": 1}),
        option(place, "power", "spare", 0, 1, TWO_MODES | {"power.transceiver": 1}),
        option(place, "load-aware", "slope", 0, 999, DETOUR),
        option(place, "adaptive", "threshold", 1, 0, DETOUR),
        option(place, "adaptive", "wavelength_link", 10, 999, DETOUR, threshold=0),
        option(place, "adaptive", "transceiver", 20, 99_999, scarce, threshold=0),
    ]


def _modes():
    # Without modes each demand takes one of the two wavelengths.
    grid = scene([("A", "B", 80), ("B", "C", 80)], 2, [("AC", 4), ("AC", 4)])
    own = grid | {"mode.some.capacity": 4, "node.B.transceivers": 0}
    short = own | {"mode.some.reach": 100}
    noisy = own | {"network.impairment": "gsnr"}
    listed = scene([("A", "B", 80)], 8, [("AB", "100G")] * 3) | {"network.capacity": None}
    cases = [
        key("network.slots", 1, 2, PAIR | {"network.wavelengths": None}),
        key("network.multiplexing", True, False, GROOMING),
        key("network.modes", "zr-plus", "mixed-line-rates", listed),
        key("network.impairment", "km", "gsnr", short | {"mode.some.osnr": 10}),
        key("mode.some.capacity", 2, 4, own),
        key("mode.some.slot_capacity", 2, 4, grid),
        key("mode.some.slots", 1, 2, own),
        key("mode.some.guard", 0, 1, own),
        key("mode.some.reach", 100, 200, own),
        key("mode.some.osnr", 10, 25, noisy),
        key("nodes.regenerators", 0, 1, short),
        key("node.B.regenerators", 0, "unlimited", short),
        key("group.some.regenerators", 0, 1, short | {"group.some.nodes": ["B"]}),
        option("network.modes", "elastic", "guard", 0, 1, listed),
        option(
            "solve.policy", "weights", "regenerator", 1, math.inf, short | {"nodes.regenerators": 1}
        ),
        option("solve.policy", "weights", "mode", 1, math.inf, own),
    ]
    for charge in ("price", "power"):
        cases.append(key(f"mode.some.{charge}", 1, 2, own))
        for catalogue in ("zr-plus", "long-haul"):
            cases.append(option("network.modes", catalogue, charge, 1, 2, listed))

    def pool(name):
        return lambda value: (
            own
            | {
                "mode.small.capacity": 2,
                "nodes.transceivers": {
                    "type": "by-mode",
                    "pools": [{"modes": ["some"], name: value}],
                },
            }
        )

    return [
        *cases,
        within("transceiver_models.by-mode.pools.count", 1, 2, pool("count")),
        within("transceiver_models.by-mode.pools.modes", ["some"], ["small"], pool("modes")),
    ]


def _gsnr():
    """The two links leave 25.5 dB, so that any worsening puts C out of reach."""
    barely = scene([("A", "B", 80), ("B", "C", 80)], 1, [("AC", 4)]) | {
        "mode.some": {"capacity": 4, "osnr": 23.1},
        "node.B.transceivers": 0,
    }
    worse = {
        "margin": 3,
        "channels": 10_000,
        "baud_rate": 15,
        "spacing": 32,
        "launch_power": 2,
        "span": 1,
        "loss": 0.24,
        "dispersion": 4,
        "nonlinearity": 2,
        "noise_figure": 9,
        "booster_noise_figure": 8,
        "roadm_power": -21,
        "add_drop_osnr": 33,
        "transmitter_osnr": 33,
    }
    return [
        option("network.impairment", "gsnr", name, None, value, barely)
        for name, value in worse.items()
    ]


def _least_spectrum():
    # The second demand may take the direct link's second wavelength, or the first of two links.
    detour = scene(["AC", "AB", "BC"], 2, [("AC", 4)] * 3)
    # More shortest paths cross A-C than the two links of the way round together.
    bridge = scene(
        [
            ("A", "C", 1),
            ("A", "B", 999),
            ("B", "C", 999),
            ("A", "D", 1),
            ("C", "E", 1),
            ("C", "F", 1),
        ],
        2,
        [("AC", 4)] * 2,
    )
    place = "solve.policy"
    return [
        option(place, "least-spectrum", "position", 0, 99, detour),
        option(place, "least-spectrum", "centrality", 0, 1, bridge),
        option(place, "least-spectrum", "hop", 0, 99, CHOICE),
        option(place, "least-spectrum", "device", 0, 999, CHOICE, hop=9),
    ]


def _static_traffic():
    def drawn(name):
        return lambda value: (
            PAIR | {"traffic": {"type": "random", "classes": [{"rate": 1, "most": 9, name: value}]}}
        )

    def listed(name):
        row = {"source": "A", "target": "B", "rate": 1}
        return lambda value: (
            CHOICE | {"traffic": {"type": "list", "demands": [row | {name: value}]}}
        )

    of_classes = {"rate": (1, 2), "probability": (1, 1e-9), "least": (1, 9), "most": (9, 1)}
    of_rows = {"source": ("A", "C"), "target": ("B", "C"), "rate": (1, 2), "count": (1, 2)}
    cases = [
        *(
            within(f"traffic_models.random.classes.{name}", *values, drawn(name))
            for name, values in of_classes.items()
        ),
        *(
            within(f"traffic_models.list.demands.{name}", *values, listed(name))
            for name, values in of_rows.items()
        ),
        option("traffic", "random", "count", 1, 2, PAIR, classes=[{"rate": 1}]),
        option("traffic", "list", "symmetric", False, True, PAIR, demands=[["A", "B", 1]]),
        option("traffic", "file", "path", "volumes.csv", "more-volumes.csv", PAIR, unit=1),
        option(
            "traffic",
            "file",
            "format",
            None,
            "gml",
            PAIR,
            "volumes.csv",
            path="volumes.csv",
            unit=1,
        ),
        option(
            "traffic",
            "file",
            "encoding",
            None,
            "utf-16",
            PAIR,
            "volumes.csv",
            path="volumes.csv",
            unit=1,
        ),
    ]
    own = scene(None, 2, []) | {"network.topology": "sndlib.xml", "network.capacity": 40}
    of_volumes = {
        "unit": (1, 2),
        "scale": (1, 2),
        "rates": ([1], [2]),
        "rounding": ("up", "down"),
        "symmetric": (False, True),
    }
    for name, values in of_volumes.items():
        cases.append(option("traffic", "file", name, *values, PAIR, path="volumes.csv", unit=1))
        cases.append(option("traffic", "network", name, *values, own, unit=1))
    return cases


def _dynamic_traffic():
    def poisson(name, before, after, refusal=None, **others):
        others = {"load": 3, "mix": {"4": 1}, "requests": 100, **others}
        return option("traffic", "poisson", name, before, after, PAIR, refusal, **others)

    def trace(name, before, after, refusal=None, path="trace.csv", **others):
        return option("traffic", "trace", name, before, after, PAIR, refusal, path=path, **others)

    roles = ["time", "holding", "source", "target", "rate"]
    return [
        trace("units", {"holding": "s", "time": "s"}, {"holding": "ms", "time": "s"}),
        poisson("load", 3, 1),
        poisson("mix", {"4": 1}, {"1": 1}),
        poisson("mix", {"least": 1, "most": 4, "step": 1}, {"least": 1, "most": 4, "step": 3}),
        poisson("classes", None, {"gold": 1}),
        poisson("requests", 100, 200),
        poisson("warmup", 10, 20),
        poisson("holding", "exponential", "constant"),
        poisson("cv", 1, 2, holding="gamma"),
        poisson("pairs", "uniform", [["A", "B", 1]]),
        poisson("symmetric", False, True, pairs=[["A", "B", 1]]),
        poisson("format", None, "gml", "volumes.csv", pairs="volumes.csv"),
        poisson("encoding", None, "utf-16", "volumes.csv", pairs="volumes.csv"),
        trace("path", "trace.csv", "short-trace.csv"),
        trace("warmup", 0, 1),
        trace("skip", 1, 2, columns=roles),
        trace("columns", roles, ["holding", "time", *roles[2:]]),
        trace("sheet", "long", "short", path="traces.xlsx"),
        trace("delimiter", ",", "|", "trace.csv"),
        trace("decimal", ",", ".", path="unclear-trace.csv"),
        trace("encoding", None, "utf-16", "trace.csv"),
    ]


def _topologies():
    def reader(choice, name, before, after, path, refusal=None, ends="AC", per_km=None):
        settings = scene(None, 1, [(ends, 4), (ends, 4)])
        settings |= {"network.topology": {"type": "file", "path": path}, "prices.km": per_km}
        return option("network.topology.format", choice, name, before, after, settings, refusal)

    place, towns = "network.topology", ("Ames", "Clive")
    there, back = (scene(None, 1, [(ends, 4), (ends, 4)]) for ends in ("AC", "CA"))
    return [
        option(
            place,
            "topohub",
            "name",
            "gabriel/5/0",
            "gabriel/10/0",
            scene(None, 1, [(("R0", "R1"), 4)] * 2),
        ),
        option(place, "file", "path", "line.csv", "triangle.csv", there),
        option(place, "file", "format", None, "gml", there, "line.csv", path="line.csv"),
        option(place, "file", "encoding", None, "utf-16", there, "line.csv", path="line.csv"),
        option(place, "file", "directed", False, True, back, path="line.csv"),
        reader("table", "sheet", "line", "triangle", "links.xlsx"),
        reader("table", "delimiter", ",", "|", "line.csv", "line.csv"),
        reader("table", "decimal", ",", ".", "lengths.csv", per_km=1),
        reader("table", "skip", 1, 2, "triangle.csv"),
        reader(
            "table",
            "columns",
            ["source", "target", "km"],
            ["source", "target", "fibers"],
            "line.csv",
        ),
        reader("table", "layout", "list", "matrix", "line.csv", "not a square matrix"),
        reader("table", "labels", False, True, "matrix.csv", ends="12"),
        reader("gml", "names", "label", "id", "swapped.gml", ends="01"),
        reader("graphml", "names", "label", "id", "swapped.graphml", ends="01"),
        reader("node-link", "names", "label", "id", "swapped.json", ends="01"),
        reader("dot", "names", "label", "id", "swapped.dot", ends="01"),
        reader("gexf", "names", "label", "id", "swapped.gexf", ends="01"),
        reader("pajek", "names", "label", "id", "swapped.net", ends="12"),
        reader("node-link", "ends", "id", "name", "swapped.json", ends="01"),
        reader("table", "units", {"km": "km"}, {"km": "ft"}, "distances.csv", per_km=1),
        reader("table", "no_link", 0, 2, "matrix.csv", ends="12"),
        reader("matlab", "no_link", 0, 2, "one.m", ends="12"),
        reader("matlab", "variable", "line", "triangle", "two.m", ends="02"),
        reader("geojson", "snap", 5, 0.1, "loose.geojson", "loose.geojson", ends=towns),
        option(
            "traffic.format",
            "gnpy-services",
            "prefix",
            "",
            "roadm ",
            scene([("Ames", "Boone"), ("Boone", "Clive")], 1, [])
            | {
                "network.capacity": "100G",
                "traffic": {"type": "file", "path": "services.json", "rates": ["10G"]},
            },
            "no such node",
        ),
        reader("net2plan", "layer", "WDM", "IP", "layers.n2p", ends=towns),
        reader("sndlib", "coordinates", "geographic", "pixel", "sndlib.txt", ends=towns),
        reader("sndlib-xml", "coordinates", "geographic", "pixel", "sndlib.xml", ends=towns),
    ]


def _seek():
    def sought(name, before, after, refusal=None, **others):
        usual = {"key": "network.wavelengths", "between": [1, 5], "measure": "carried"}
        settings = {f"seek.{key}": value for key, value in (usual | others).items()}
        return key(f"seek.{name}", before, after, PAIR | settings, refusal)

    # A dynamic run has no column `carried`, so it is refused.
    yield sought("key", "network.wavelengths", "nodes.transceivers", at_least=8)
    yield sought("between", [1, 5], [3, 5], at_least=8)
    yield sought("measure", "carried", "lightpaths", at_least=8)
    yield sought("at_least", 8, 9)
    yield sought("at_most", 4, 3)
    yield sought("step", 1, 2, at_least=8)
    yield sought("scan", 5, 1, at_least=8, refusal="from 2")


CASES = [
    *_whole_file(),
    *_network(),
    *_equipment(),
    *_transceivers(),
    *_roadms(),
    *_services(),
    *_prices("prices"),
    *_prices("power"),
    *_solve(),
    *_start(),
    *_seek(),
    *_protection(),
    *_routers(),
    *_policies(),
    *_modes(),
    *_gsnr(),
    *_least_spectrum(),
    *_static_traffic(),
    *_dynamic_traffic(),
    *_topologies(),
]
