"""From an experiment file to stored results.

definition   the file as a whole; sweep turns it into configurations; filling adds the defaults
settings     one configuration, checked against sections; choices makes its plugins
building     its network and traffic, from links, equipping, prices and side_tables
contexts     what plugins are handed; inputs finds files, reading and inspection read them
schedule     all the runs; execution does one; executors, worker and cluster do them elsewhere
runner       a whole experiment; store and figurefiles keep its folder; results reads that back
statistics   means, intervals and paired differences
explanation  one demand's placements
"""
