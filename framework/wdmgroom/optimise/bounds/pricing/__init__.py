"""Bounds at any size, from a price on each link and device: a Lagrangian relaxation.

Lift the limits on links, transceivers and switches, and charge a price for their use instead. Each
demand then simply takes its cheapest way, or stays out. Whatever the prices, no plan beats the
result, so the bound is true however well they were chosen. Column generation chooses them.

market  the resources and the demands, as arrays
paths   cheapest paths over the links, and over chains of lightpaths
offers  each demand's cheapest way at given prices, and the bound that they prove
master  new prices, from the ways found so far
rounds  offers and prices in turn, until the bound settles
shadow  `prices`: the prices of a problem, for users and for methods
"""
