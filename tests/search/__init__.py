"""Exhaustive search of the real logic for one pair, against an abstract plant."""
