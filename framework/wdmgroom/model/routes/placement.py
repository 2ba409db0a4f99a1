"""Lightpaths that are proposed, and how a router finds them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal

import attrs

from wdmgroom.model.data.checks import as_names, as_tuple, whole
from wdmgroom.model.data.sparse import SPARSE, sparse_repr
from wdmgroom.model.plan import Backup

Fit = Literal["first", "last", "random", "most-used", "least-used"]
FITS = ("first", "last", "random", "most-used", "least-used")


def _node_names(nodes: Iterable[str | int]) -> tuple[str, ...]:
    return tuple(map(str, nodes))


def _on_each_link(wavelengths: int | Iterable[int], lightpath: "NewLightpath") -> tuple[int, ...]:
    if isinstance(wavelengths, Iterable):
        return tuple(wavelengths)
    return (wavelengths,) * (len(lightpath.nodes) - 1)


@attrs.frozen(repr=False)
class NewLightpath:
    """A lightpath that is not set up yet.

    Parameters
    ----------
    nodes : sequence of str
        The nodes that it crosses, ends included.
    wavelengths : int or sequence of int
        Its wavelength, or first slot, on each link, from 1. One number stands for every link.
    mode : str, optional
        Its mode's name, in a network with modes.
    slots : int, optional
        Its width, guard included. By default the mode's.
    regenerators, regenerated_at
        As for a `Lightpath`.
    fibers : sequence of int
        Its fiber on each link, from 1. By default the first with room.
    backup : Backup, optional
        Its optical backup, in a problem with protection.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.NewLightpath(["A", "B", "C"], 2)
    NewLightpath(nodes=('A', 'B', 'C'), wavelengths=(2, 2))
    """

    nodes: tuple[str, ...] = attrs.field(converter=_node_names)
    wavelengths: tuple[int, ...] = attrs.field(
        converter=attrs.Converter(_on_each_link, takes_self=True)  # type: ignore[misc,call-overload]
    )
    mode: str | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    slots: int | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)
    regenerators: tuple[str, ...] = attrs.field(
        default=(), converter=as_names, kw_only=True, metadata=SPARSE
    )
    regenerated_at: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    fibers: tuple[int, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )
    backup: Backup | None = attrs.field(default=None, kw_only=True, metadata=SPARSE)

    __repr__ = sparse_repr


@attrs.frozen(repr=False)
class Placement:
    """A path that `find` found and did not take. `put` and `offer` can take it.

    Parameters
    ----------
    lightpaths : sequence of int or NewLightpath
        From source to target: existing lightpaths by their ids, and new ones.
    weight : float
        Its weight under the policy, without any backup.
    backup : sequence of int or NewLightpath
        Its backup route, if it has one.

    Examples
    --------
    >>> import wdmgroom
    >>> problem = wdmgroom.make_problem([("A", "B")], [("A", "B", 3)], wavelengths=1, capacity=12)
    >>> wdmgroom.Groomer(problem).find(0).lightpaths
    (NewLightpath(nodes=('A', 'B'), wavelengths=(1,)),)
    """

    lightpaths: tuple[int | NewLightpath, ...] = attrs.field(converter=as_tuple)
    weight: float
    backup: tuple[int | NewLightpath, ...] = attrs.field(
        default=(), converter=as_tuple, kw_only=True, metadata=SPARSE
    )

    __repr__ = sparse_repr


@attrs.frozen
class CandidatePaths:
    """What a router's `candidates` returns: routing over fixed paths, in compiled code.

    Parameters
    ----------
    paths : callable
        Takes (source, target), and gives loopless lists of node names, the preferred first. It is
        asked once for each pair.
    fit : {"first", "last", "random", "most-used", "least-used"}
        Which of the free wavelengths is taken.
    slot_first : bool
        Whether `fit` picks among the wavelengths of all the paths, or only among those of the
        first path that has any.
    k : int, optional
        The most paths that a pair has. Without it, an agent's actions are counted by asking for
        the paths of every pair.

    Examples
    --------
    >>> import wdmgroom
    >>> class DirectLink:
    ...     def candidates(self, network):
    ...         def paths(*ends):
    ...             return [ends] if ends in network.links_by_ends else []
    ...
    ...         return wdmgroom.CandidatePaths(paths, fit="last")
    >>> plan = wdmgroom.solve(
    ...     [("A", "B")], [("A", "B", 3)], wavelengths=4, capacity=12, routing=DirectLink()
    ... )
    >>> plan.lightpaths[0].wavelengths
    (4,)
    """

    paths: Callable[[str, str], Iterable[Sequence[str]]]
    fit: Fit = attrs.field(default="first", validator=attrs.validators.in_(FITS))
    slot_first: bool = False
    k: int | None = attrs.field(default=None, validator=whole(1, optional=True))
