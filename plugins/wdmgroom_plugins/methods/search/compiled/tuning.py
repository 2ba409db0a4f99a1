"""The constants. docs/optimum.md names the instances on which they were chosen."""

import attrs


@attrs.frozen(kw_only=True)
class Tuning:
    """How the annealing goes. Weights are in lightpaths' worth."""

    # The temperature at the start and at the end.
    hottest: float = 0.03
    coldest: float = 0.008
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
    # The chances that an opening closes a lightpath at an end that has a free transceiver, and
    # that it joins the two nodes that it leaves behind.
    needless_closes: float = 0.1
    swaps: float = 0.5
    # The most multihop routes that are lifted besides.
    most_stirs: int = 3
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
    # The chance, for each victim after the first, that a lightpath is placed all the same.
    boldness: float = 1.0

    # The chance that a rebuild begins with direct lightpaths.
    direct_first: float = 0.6
    # The most of a new lightpath's spare room that other traffic is expected to fill.
    optimism: float = 1.0
    # What a rebuild may still hope for from demands that were waiting before the move.
    allowance: float = 1.0
    # The search for a way overrates the distance ahead by `haste`, and ends after `most_visits`.
    haste: float = 3.0
    most_visits: int = 60

    # After each round, prices move by `price_step` towards leaving some channels of each link free:
    # `first_slack` at first, then `last_slack`. Transceivers get the share `device_slack` of that.
    price_step: float = 0.2
    first_slack: float = 0.45
    last_slack: float = 0.1
    device_slack: float = 0.6
    # A round has this many moves for each lightpath.
    round_share: float = 0.3


TO_EARN = Tuning()
"""For throughput and revenue, where only prices weigh on what is used."""

UNPRICED = Tuning(price_step=0)
"""The same without prices."""

TO_SAVE = Tuning(fixed_share=1, load_share=0.5, allowance=0, hottest=0.2, coldest=0.03)
"""For spending less on the same traffic."""

TO_PROFIT = Tuning(fixed_share=1, load_share=0.1, hottest=0.08, coldest=0.01)
"""For earnings less spending."""


@attrs.frozen(kw_only=True)
class Manner:
    """How lightpaths are evicted under a ceiling. Weights are in evictions' worth."""

    link_weight: float
    # What an eviction adds to the history, and the share of that which outlasts a slice.
    history_step: float
    fading: float
    # A link's price, over the mean history of its wavelengths.
    price_factor: float
    # The chance, for each victim after the first, that a lightpath is placed all the same.
    boldness: float


SHORT_PATHS = Manner(link_weight=1, history_step=0.4, fading=0.95, price_factor=2, boldness=0.03)
"""For the start, and for a network that is full everywhere."""

DETOURS = Manner(link_weight=0.15, history_step=0.015, fading=0.993, price_factor=30, boldness=0.2)
"""For a network that is full only at its bottlenecks, which steady prices lead round."""
