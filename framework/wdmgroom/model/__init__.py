"""Frozen values that every other layer shares.

rates      line rates and their families
equipment  the counted devices of a node
modes      transponder modes, and impairments
network    nodes and one-way links; consistency checks them, and hops measures distances
risks      what can fail
service    a demand's class, revenue and limits
plan       demands, lightpaths and routes; planfile stores them
stream     requests that come and go
weights    the weight of each kind of edge; formulas are weights written as expressions
routes     proposed lightpaths, duplex pairs and reasons for blocking
counting   measures, tariffs, objectives and intervals
topology   a network as a file or graph describes it
data       typed values from TOML or JSON
"""
