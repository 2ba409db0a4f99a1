"""Dynamic traffic.

online      connections offered and released one by one
simulation  a whole stream of requests, and its measures
supply      a stream's requests in the pieces that the event loop takes
simulator   the event loop; protected is the one for traffic with backups
stepper     the same, paused at each request for an agent's action
batches     sums by batch, and estimates with intervals from them
blocking    blocking overall, and by reason, rate and class; revenue
views       what metrics are shown
metrics     shows it to them, and turns their answers into columns
optical     the measures of modes and regenerators
"""
