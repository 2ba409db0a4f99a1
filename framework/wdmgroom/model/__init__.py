"""Frozen values that every other layer shares.

rates      line rates and their families
equipment  the counted devices of a node
network    nodes and one-way links, with everything decided
topology   a network as a file or graph describes it; graphs reads one from networkx;
           geography adds the lengths that it lacks
plan       demands, lightpaths and routes; planfile stores them; measures counts them
stream     requests that come and go
intervals  confidence intervals
objectives what methods optimise
weights    the weight of each kind of edge
structure  typed values from TOML or JSON data; checks holds the validators
"""
