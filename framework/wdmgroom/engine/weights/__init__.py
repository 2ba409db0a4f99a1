"""What weight functions see, and their results as arrays.

weighing     evaluates a policy's weights
checking     refuses weights that are negative, NaN or of the wrong shape
rows         which edges of each kind a function is asked about
reading      one evaluation, and what it turned out to depend on
tables       `Edges` and its columns; betweenness is one of them
state        `State`, the network as a whole
columns      read-only columns, which selection schemes see too
formulas     the weights that a kernel keeps up to date
"""
