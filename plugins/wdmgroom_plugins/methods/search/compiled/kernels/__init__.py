"""The compiled moves. Each module uses only those above it.

basics     the compiler, random numbers, chains and a heap
draft      the arrays, and what is always true of them
changes    the few ways to change a draft, and how a move is kept or undone
optical    the cheapest links and wavelengths for a lightpath
eviction   lightpaths that push others out of their way
grooming   the cheapest lightpaths, old and new, for a demand
rebuild    the second half of a move: waiting traffic is put back
lifting    ways to take traffic off lightpaths
ruin       the first half of a move
annealing  the loop over moves
"""
