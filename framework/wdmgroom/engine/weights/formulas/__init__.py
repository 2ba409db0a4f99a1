"""The weights that a kernel keeps up to date.

inputs      where the kernel finds what a formula reads
assembling  from formulas to the kernel's steps
live        the arrays of one policy's formulas
"""
