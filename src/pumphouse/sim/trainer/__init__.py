"""Lessons on the real logic and the simulated plant. Nothing here opens a connection to equipment."""
