"""From an experiment file to stored results.

definition  the file as a whole; sweep turns it into configurations; filling adds the defaults
settings    one configuration, checked; choices makes its plugins
building    a configuration's network and traffic, from links, equipping, prices and contexts
execution   one run; schedule lists them all; executors run them here, in processes or on Dask
runner      a whole experiment; store is its folder; results reads that back
statistics  means, intervals and paired differences
explanation one demand's placements
"""
