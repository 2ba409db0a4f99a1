"""Rules for lightpaths."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from wdmgroom.model.equipment import TransceiverPool
from wdmgroom.model.network import Network
from wdmgroom.model.plan import Lightpath, Plan
from wdmgroom.verify.pools import shortfall
from wdmgroom.verify.violation import Violation


def repeated_ids(plan: Plan) -> Iterator[Violation]:
    for identifier, times in Counter(lightpath.id for lightpath in plan.lightpaths).items():
        if times > 1:
            yield Violation("ids", f"{times} lightpaths have the id {identifier}")


def continuity(network: Network, lightpath: Lightpath) -> Iterator[Violation]:
    name, nodes, wavelengths = f"lightpath {lightpath.id}", lightpath.nodes, lightpath.wavelengths
    if len(nodes) < 2 or nodes[0] == nodes[-1]:
        yield Violation("continuity", f"{name} does not join two different nodes")
        return
    if len(wavelengths) != len(nodes) - 1:
        yield Violation(
            "continuity", f"{name} has {len(wavelengths)} wavelengths for {len(nodes) - 1} links"
        )
        return
    for (source, target), wavelength in zip(pairwise(nodes), wavelengths, strict=True):
        link = network.links_by_ends.get((source, target))
        if link is None:
            yield Violation("continuity", f"{name} needs a link {source} -> {target}; none exists")
        elif not 1 <= wavelength <= link.wavelengths:
            yield Violation(
                "wavelength",
                f"{name} uses wavelength {wavelength} on {source} -> {target}, "
                f"which has 1 to {link.wavelengths}",
            )


def clashes(network: Network, lightpaths: Sequence[Lightpath]) -> Iterator[Violation]:
    users = defaultdict(list)
    for lightpath in lightpaths:
        for ends, wavelength in zip(pairwise(lightpath.nodes), lightpath.wavelengths, strict=True):
            users[ends, wavelength].append(lightpath.id)
    for (ends, wavelength), identifiers in users.items():
        fibers = network.links_by_ends[ends].fibers
        if len(identifiers) > fibers:
            yield Violation(
                "clash",
                f"lightpaths {identifiers} share wavelength {wavelength} on "
                f"{ends[0]} -> {ends[1]}, which has {fibers} fiber(s)",
            )


def transceivers(network: Network, lightpaths: Sequence[Lightpath]) -> Iterator[Violation]:
    sent, received = defaultdict(list), defaultdict(list)
    for lightpath in lightpaths:
        sent[lightpath.nodes[0]].append(lightpath.wavelengths[0])
        received[lightpath.nodes[-1]].append(lightpath.wavelengths[-1])
    for node in network.nodes:
        name, equipment = node.name, node.equipment
        yield from _tuned("transmitters", name, sent[name], equipment.transmitters)
        yield from _tuned("receivers", name, received[name], equipment.receivers)


def _tuned(
    rule: str, node: str, wavelengths: list[int], pools: Sequence[TransceiverPool]
) -> Iterator[Violation]:
    needs = Counter(
        tuple(index for index, pool in enumerate(pools) if pool.tunes_to(wavelength))
        for wavelength in wavelengths
    )
    if missing := shortfall(needs, [pool.size for pool in pools]):
        yield Violation(
            rule, f"node {node} is {missing} short for the wavelengths {sorted(wavelengths)}"
        )


def converters(network: Network, lightpaths: Sequence[Lightpath]) -> Iterator[Violation]:
    needs: dict[str, Counter[tuple[int, ...]]] = defaultdict(Counter)
    for lightpath in lightpaths:
        changes = zip(lightpath.nodes[1:-1], pairwise(lightpath.wavelengths), strict=True)
        for name, (incoming, outgoing) in changes:
            if incoming == outgoing:
                continue
            pools = network.nodes[network.index(name)].equipment.converters
            able = tuple(i for i, pool in enumerate(pools) if pool.converts(incoming, outgoing))
            if able:
                needs[name][able] += 1
            else:
                yield Violation(
                    "conversion",
                    f"lightpath {lightpath.id} changes from wavelength {incoming} to {outgoing} "
                    f"at node {name}, which cannot convert so",
                )
    for name, uses in needs.items():
        pools = network.nodes[network.index(name)].equipment.converters
        if missing := shortfall(uses, [pool.size for pool in pools]):
            yield Violation(
                "converters", f"node {name} is {missing} short for {uses.total()} conversions"
            )
