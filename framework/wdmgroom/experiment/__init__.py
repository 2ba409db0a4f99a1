"""From an experiment file to stored results.

config  the TOML, checked; sweeps
build   one configuration to a Problem
run     the schedule, workers and clusters
watch   a long method under way: its progress, stopping it, its cores
store   the result folder, and its statistics
"""
