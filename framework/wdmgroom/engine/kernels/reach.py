"""Distances in the physical topology."""

import numpy as np

from wdmgroom.engine.kernels.arrays import Floats, Integers, Records
from wdmgroom.engine.kernels.compiler import kernel


@kernel
def count_hops(
    nodes: Records, links: Records, source: int, rate: int, hops: Floats, queue: Integers
) -> None:
    """Breadth-first search over the links that are wide enough for the rate."""
    for node in range(len(hops)):
        hops[node] = np.inf
    hops[source], queue[0] = 0, source
    done, queued = 0, 1
    while done < queued:
        node = queue[done]
        done += 1
        for link in links[nodes[node].first_link : nodes[node].end_link]:
            if link.capacity >= rate and hops[link.target] == np.inf:
                hops[link.target], queue[queued] = hops[node] + 1, link.target
                queued += 1
