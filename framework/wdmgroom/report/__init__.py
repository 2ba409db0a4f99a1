"""Results as people read them.

text      users' text made safe, and numbers made readable
summary   the tables of an experiment's runs, for the terminal and the page
seeking   the table of what [seek] found, for both too
inventory the tables of one plan, for both too
failures  the tables of a failure analysis
places    where each node is drawn
figures/  everything that Matplotlib draws
page      report.html
explorer  the plan explorer in that page, and `wdmgroom view`
export    a plan as CSV and GraphML
"""
