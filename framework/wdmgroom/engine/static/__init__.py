"""Static traffic.

groomer   the public face of a problem as it is being solved
progress  its demands and their routes
starting  loads the plan that it starts from
ingproc   INGPROC
backlog   the waiting demands, as selection schemes see them
ranking   makes the least-cost choice fast, with mirror's backward searches
trends    which edges have grown lighter
"""
