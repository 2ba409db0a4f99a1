"""Plans, networks and results in a notebook.

subjects   what the calls below accept, checked
plots      `plot`, on Matplotlib axes
frames     `to_dataframe`
graphs     `to_networkx`
cards      the short tables and the picture that a notebook shows for a value
"""
