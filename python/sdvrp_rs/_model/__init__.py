"""Instances: what users describe, and the same in the solver's own units."""
