"""File readers.

tabular   lists and matrices: grid and workbook give cells, layout, headings and columns say
          what they are, and numbers, lists and matrices read them
gml, graphml, nodelink, sndlib, net2plan, gnpy   one family of formats each
markup    XML and JSON within the limits; assembly makes nodes and links into a topology
"""
