"""What a reward function is shown."""

from typing import NamedTuple


class Decision(NamedTuple):
    """One request, and what the agent did with it.

    Attributes
    ----------
    carried : bool
        Whether the request was carried.
    action : int
        What the agent chose.
    features : dict
        That action's row of the observation, by the names in `Agent.FEATURES`.
    source, target : str
        The names of the request's ends.
    rate : int
        Its size, in the network's unit.
    holding : float
        How long it stays, or would have. The agent is not shown this.
    class_ : str or None
        Its class.
    revenue : float or None
        What it earns in each direction, if that is stated.

    Examples
    --------
    >>> import wdmgroom
    >>> def lost_traffic(decision: wdmgroom.Decision) -> float:
    ...     return 0 if decision.carried else -decision.rate
    >>> lost_traffic(wdmgroom.Decision(False, 6, {}, "A", "B", 12, 0.5, None, None))
    -12
    """

    carried: bool
    action: int
    features: dict[str, float]
    source: str
    target: str
    rate: int
    holding: float
    class_: str | None
    revenue: float | None
