"""From one configuration to a Problem.

building     the whole of it
links        links as they are listed, to one-way links
modes        the modes of catalogues and of the experiment
reach        impairments, and modes that cannot work
equipping    each node's equipment
sites        switches and ROADMs, which see a node's neighbours
prices       prices and power on nodes and links
demands      classes, limits and ways back of the demands
protection   risks, protection schemes, and notes on their limits
actions      the plugins that an agent's actions come from
start        the plan that a run begins with
side_tables  tables of attributes laid over a topology
contexts     what topology and traffic plugins are handed
reading      a file, by the reader that suits it
inspection   how a file is read
"""
