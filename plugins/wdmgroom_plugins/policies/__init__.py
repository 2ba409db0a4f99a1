"""Grooming policies: each gives the edges of the auxiliary graph their weights.

paper.py     MinTH, MinLP and MinWL
given.py     weights that are typed into the experiment
load.py      weights that follow the load
cost.py      weights from prices, or from power
spectrum.py  the least spectrum, for the flexible grid
"""

from wdmgroom_plugins.policies.cost import Cost, Power
from wdmgroom_plugins.policies.given import GivenWeights
from wdmgroom_plugins.policies.load import Adaptive, Frugal, LoadAware
from wdmgroom_plugins.policies.paper import MIN_LP, MIN_TH, MIN_WL, MinLP, MinTH, MinWL
from wdmgroom_plugins.policies.spectrum import LeastSpectrum

__all__ = [
    "MIN_LP",
    "MIN_TH",
    "MIN_WL",
    "Adaptive",
    "Cost",
    "Frugal",
    "GivenWeights",
    "LeastSpectrum",
    "LoadAware",
    "MinLP",
    "MinTH",
    "MinWL",
    "Power",
]
