"""The auxiliary-graph model. It knows no policy, node model or selection scheme by name.

problem    what a solution method is given; request is one demand as the engine passes it around
resources  what is in use; installing and removing lightpaths
weights    what weight functions see
routing    IGABAG, candidate routes and the literal graph
protection backups, and what a protection scheme is handed
workbench  what a Groomer and an OnlineGroomer share
static     Groomer, INGPROC and ranking
dynamic    OnlineGroomer and simulation
kernels    the compiled core; warmup loads it, and machine_code calls it cheaply
compiling  lends the kernels' compiler to plugins
"""
