"""Large-neighbourhood search: remove part of a plan, rebuild it with IGABAG, accept by annealing.

method     the plugin, and the stages of a search
budget     the seconds and iterations that are left
standing   the best so far, for whoever watches
annealing  the loop
judge      how plans are compared
pairs      the demands grouped by their two ends
ruin       what is removed
rebuild    what is put back, and in which order
modes      new lightpaths in other modes than the policy would choose
lowering   searches under a falling ceiling, for an objective that charges for wavelengths

The constants were chosen on random matrices, not on the paper's instance.
"""
