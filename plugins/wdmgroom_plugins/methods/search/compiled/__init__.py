"""The search's compiled loop, for the problems that `scope` admits.

scope      which problems those are. It alone is imported by a run that does not use the loop
loading    loads or compiles the kernels
drafting   from a plan to arrays, and back
pricing    prices for the links and transceivers that are short
annealing  rounds of moves, for any linear objective
tuning     the constants
descent    eviction under a falling ceiling, for the fewest wavelengths
kernels/   the compiled moves
"""
