"""The result folder.

folder       writes it
figurefiles  its figures
reader       reads it back
results      the public view of it
sought       what seeking a target found
statistics   means, intervals and paired differences
"""
