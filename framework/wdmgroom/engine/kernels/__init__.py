"""The compiled core: searches over arrays, and the updates that follow them.

arrays      the layout of the network's resources and of the weights
scratch     the layout of the searches' work space
compiler    how kernels are compiled and cached
masks       sets of wavelengths as bits; heap orders labels and departures
conversion  what a converter pool can make of a set of wavelengths
formulas    weights that are formulas, kept up to date
plain       the search in the paper's auxiliary graph
detailed    the search that also keeps the limits of switches, ROADMs, modes and demands
fixed       routing over fixed candidate paths
finding     one of those three, and the reason if it finds nothing
holding     setting up and tearing down lightpaths, and loading them
placing     many static demands in turn
events      arrivals and departures
agents      what an agent chooses among and sees, and a step of its environment

Nodes, links and wavelengths are indices from 0 here. Kernels allocate nothing.

A part that a run does not need is None, and is passed to a helper as an argument of its own.
Numba then drops the branch `if part is not None` before compiling it.
"""
