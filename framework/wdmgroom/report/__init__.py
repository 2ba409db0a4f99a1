"""Results as people read them.

text      users' text made safe, and numbers made readable; labels puts keys and measures in words
study     an experiment's means and paired differences, for the next three
summary   their tables, for the terminal and the page
findings  what they show, in sentences
settings  what the experiment was
seeking   the table of what [seek] found
inventory the tables of one plan
failures  the tables of a failure analysis
places    where each node is drawn
notebook/ plots, DataFrames and graphs, and what a notebook shows
figures/  everything that Matplotlib draws
page      report.html
explorer  the plan explorer in that page, and `wdmgroom view`
export    a plan as CSV and GraphML
"""
