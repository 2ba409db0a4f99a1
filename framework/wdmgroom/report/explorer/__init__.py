"""The plan explorer: part of report.html, and the page that `wdmgroom view` writes.

data       a plan as the browser gets it; every figure of a plan is counted here
equipment  what a node has and uses, in words
embedding  the HTML that holds the plans, the styles and the scripts
runs       which runs of an experiment the report's explorer holds
view       the page for one plan
scripts/   the JavaScript; main.js maps it
"""
