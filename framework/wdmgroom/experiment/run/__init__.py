"""Doing the runs.

schedule     all the runs of an experiment
rehearsal    what is tried before the first run
provenance   what the result folder records of a schedule
execution    one run
seeking      the value of a key at which a run meets a target
executors    runs in this process or in others
worker       what a worker does
cluster      runs on a Dask cluster
crashes      marks that outlive a crash of the interpreter
runner       a whole experiment
explanation  one demand's placements
improvement  a saved plan, reworked or bounded
replays      tells whether replications had the same requests
"""
