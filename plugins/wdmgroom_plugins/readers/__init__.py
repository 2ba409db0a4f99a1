"""File readers.

tabular   edge lists, demand lists and matrices; built on grid, workbook, numbers, lists, matrices
gml, graphml, nodelink, sndlib, net2plan, gnpy   one family of formats each
markup    XML and JSON within the limits; assembly makes nodes and links into a topology
"""
