"""Everything that Matplotlib draws.

style    how figures look and are saved
sweeps   the figures of a sweep; layout assigns its keys, and curves draws them
plans    the figures of one plan, which the next three draw
maps     the physical topology; names places its nodes' names
matrix   the virtual topology
usage    the spectrum, and what becomes of the traffic
cuts     what each risk does to a plan
layers   the auxiliary graph
"""
