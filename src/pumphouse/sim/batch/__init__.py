"""Batch runs: a whole flood through the real controller, as fast as it will go."""
