"""Dynamic traffic as an environment for reinforcement learning.

making       make_env: from keywords or an experiment to its episodes
episodes     the problem and the requests of each episode
environment  the Gymnasium environment; the only module that imports Gymnasium
describing   the name and the bound of each number of an observation
rewards      what a reward function is shown
"""
