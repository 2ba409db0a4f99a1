"""The compiled core: a search over arrays, and the updates that follow it.

arrays   the layout of the state, the weights and the scratch space
masks    sets of wavelengths as bits
labels   the search's frontier; heap serves it and the departures
search   shortest paths in the auxiliary graph, on all wavelengths at once
paths    a found path as steps; the weights of many demands' paths
update   setting up and tearing down lightpaths
placing  many static demands in turn
events   arrivals and departures
reach    hops in the physical topology

Nodes, links and wavelengths are indices from 0 here. Kernels allocate nothing.
"""
