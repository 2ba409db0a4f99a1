"""Results as people read them.

text       users' text made safe, and numbers made readable
tables     a table that is ready to show
runs/      an experiment's settings, means and finding
inventory  the tables of one plan
failures   the tables of a failure analysis
places     where each node is drawn
figures/   everything that Matplotlib draws
page       report.html; templates loads its HTML
explorer/  the plan explorer in that page, and `wdmgroom view`
notebook/  plots, DataFrames and graphs, and what a notebook shows
export     a plan as CSV and GraphML
"""
