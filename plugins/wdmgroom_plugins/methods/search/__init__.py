"""Large-neighbourhood search: remove part of a plan, rebuild it, accept by annealing.

method     the plugin, and the stages of a search
budget     the seconds and iterations that are left
standing   the best so far, for whoever watches
annealing  the general loop, which the next five serve
judge      how plans are compared
pairs      the demands grouped by their two ends
ruin       what is removed
rebuild    what is put back, and in which order
modes      new lightpaths in other modes than the policy would choose
lowering   searches under a falling ceiling, for an objective that charges for wavelengths
compiled/  the compiled loop, with prices and eviction, for fixed grids

The constants were chosen on random matrices, not on the paper's instance.
"""
