"""Everything that Matplotlib draws.

style    how figures look and are saved
curves   a measure against the swept keys
maps     a plan's topologies
usage    its use of wavelengths, and what becomes of its traffic
cuts     what each risk does to it
layers   the auxiliary graph
"""
