"""Large-neighbourhood search: remove part of a plan, rebuild it with IGABAG, accept by annealing.

annealing  the loop, and how plans are compared
pairs      the demands grouped by their two ends
ruin       what is removed
rebuild    in which order it is put back

The constants were chosen on random matrices, not on the paper's instance.
"""
