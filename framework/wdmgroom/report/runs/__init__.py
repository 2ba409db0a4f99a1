"""An experiment's runs in tables and sentences, for the terminal, the page and notebooks.

study     their means and paired differences, read once
labels    keys and measures in words
settings  what the experiment was
summary   the tables of means and differences
seeking   the table of what [seek] found
findings  what they show, in sentences
"""
