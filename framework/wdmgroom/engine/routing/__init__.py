"""Finding a path for one demand.

router      IGABAG: a ledger, a policy and one of the finders
finder      what all finders do: run a kernel, and give it what it asks for
shortest    the plain search; detailed is the search with every limit
candidates  fixed candidate paths
proposals   a plugin's own proposals
menu        the placements that an agent chooses among; agents asks it, as a router
edges       a found path as edges of the auxiliary graph, or as a Placement
literal     the graph of the paper's Section II, on networkx
"""
