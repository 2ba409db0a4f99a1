"""What an agent chooses among, and what it sees. Only runs with an agent compile these.

listing    the placement that each action stands for
observing  the observation and the mask
stepping   one step of a learning environment, in one call
"""
