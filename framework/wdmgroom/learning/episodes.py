"""The problem and the requests of each episode."""

from collections.abc import Mapping
from typing import Any

import attrs

from wdmgroom.engine.dynamic.stepper import Stepper
from wdmgroom.engine.routing.menu import Actions
from wdmgroom.experiment.build.building import build
from wdmgroom.experiment.config.choices import Chooser
from wdmgroom.model.network import Network
from wdmgroom.model.stream import Stream


@attrs.frozen
class Episodes:
    """An episode is a replication of the experiment `table`, always on the same `network`.

    `seed` and `replication` are those of the first.
    """

    table: Mapping[str, Any]
    chooser: Chooser
    network: Network
    actions: Actions
    seed: int
    replication: int

    def begin(self, seed: int, replication: int, earlier: Stepper | None) -> tuple[Stepper, Stream]:
        """An empty network with the first request waiting, and the stream of that request."""
        built = build({**self.table, "seed": seed}, replication, self.chooser, network=self.network)
        assert built.stream is not None
        problem = attrs.evolve(built.problem, routing=self.actions)
        return Stepper(problem, built.stream, earlier), built.stream
