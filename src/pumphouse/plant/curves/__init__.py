"""Pump curves: read from a table, scaled, predicted, tested on site and drawn."""
