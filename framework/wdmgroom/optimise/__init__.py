"""The optimum, and bounds on it. Uses the model alone, and none of the engine.

program      a linear or integer program, solved by HiGHS
instance     a problem reduced to what the programs need
formulation  the ILP; packing says how rates share a lightpath; extraction reads its solution
exact        solves the ILP for an objective
bounds       counting bounds, and relaxation's linear program
"""
