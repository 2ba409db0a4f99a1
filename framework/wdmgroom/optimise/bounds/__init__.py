"""Bounds that scale past the ILP.

counting    from what each node's devices and links can take
relaxation  from a linear program, on small networks
priced      from a price on each link and device, at any size
pricing/    finds those prices
combined    the tightest of the three

For a network with modes:

modes            what they allow at best: widths, the amount in a slot, the fewest regenerators
mode_counting    what counting can add: slots and widths
mode_relaxation  the linear program, with a kind of lightpath for each mode and width
"""
