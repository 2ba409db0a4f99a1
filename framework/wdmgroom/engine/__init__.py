"""The auxiliary-graph model. It knows no policy, node model or selection scheme by name.

state     the network's resources, as arrays
tables    what weight functions are shown, by rows and columns; weighing evaluates them
finder    shortest paths that overdraw no converter pool
router    IGABAG: one placement of one demand
literal   the graph of the paper's Section II, on networkx; edges names its parts
problem   what a solution method is given
groomer   a static problem's demands and their routes; backlog shows them to selection schemes
ingproc   INGPROC; ranking and mirror make its least-cost choice fast
online    connections offered and released one by one; simulation runs a whole stream of them,
          and batches turns its outcomes into estimates
kernels   the compiled core; warmup loads it
"""
