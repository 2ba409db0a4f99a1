"""The annealing's constants. Weights are in lightpaths' worth."""

import attrs


@attrs.frozen(kw_only=True)
class Tuning:
    # The temperature at the start and at the end.
    hottest: float = 0.05
    coldest: float = 0.005
    # A lightpath counts against the merit with `fixed_share` of its weight, and with `load_share`
    # more when it is full. So a plan that leaves room to spare is preferred.
    fixed_share: float = 0.5
    load_share: float = 0.5
    # What a link weighs beside its charge and price, and a full load that changes lightpaths.
    link_weight: float = 0.005
    hop_weight: float = 0.02

    # The chances of three kinds of ruin. The rest squeeze.
    opens: float = 0.4
    closes: float = 0.15
    reroutes: float = 0.1
    # An opening closes a lightpath at an end that has a free transceiver with the chance
    # `needless_closes`, and lifts each multihop route at its source with up to `needless_lifts`.
    needless_closes: float = 0.1
    needless_lifts: float = 0.1
    swaps: float = 0.5
    most_stirs: int = 3
    refills: int = 1
    # The demands that are drawn at each end of a lightpath that was changed.
    newcomers: int = 3
    # The most that a squeeze pays to cross a full lightpath.
    squeeze_weight: float = 0.3

    # What evicting costs on each link, and what it adds to the history there. Up to
    # `most_evictions` of the evicted may evict in turn. `fading` of the history outlasts a round.
    eviction_toll: float = 0.1
    history_step: float = 0.01
    most_evictions: int = 3
    fading: float = 0.9

    # The chance that a rebuild begins with direct lightpaths.
    direct_first: float = 0.6
    # The most of a new lightpath's spare room that other traffic is expected to fill.
    optimism: float = 1.0
    # What a rebuild may still hope for from demands that were waiting before the move.
    allowance: float = 0.3
    # The search for a way overrates the distance ahead by `haste`, and ends after `most_visits`.
    haste: float = 3.0
    most_visits: int = 60

    # Prices move by `price_step` after each round, towards leaving `slack` free of each resource.
    price_step: float = 0.1
    first_slack: float = 0.7
    last_slack: float = 0.2
    device_slack: float = 0.6
    round_share: float = 0.3


TO_EARN = Tuning()
"""For throughput and revenue, where only prices weigh on what is used."""

TO_SAVE = Tuning(fixed_share=1, load_share=1, allowance=0, hottest=0.12, coldest=0.01)
"""For spending less on the same traffic."""

TO_PROFIT = Tuning(fixed_share=1, load_share=0.05)
"""For earnings less spending."""
