"""A long method under way: its progress, stopping it, and the cores that it may use.

reporter  `Reporter`: how a method tells its progress, and learns that it should stop
gauge     adds a bound and the gap to those reports, for whoever watches
parallel  `best_of`: the same search with several seeds, side by side
children  processes that leave Ctrl-C to their parent, and end with it
"""
