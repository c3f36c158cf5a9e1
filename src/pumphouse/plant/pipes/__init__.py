"""Pipework: friction, fittings and surge."""
