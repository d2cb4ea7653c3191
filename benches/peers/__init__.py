"""Each peer's best fair set-up. Its `solve(instance, seconds, seed)` gives routes without times, or None.

Building a peer's model does not count against its time, although our own set-up counts against ours.
"""
