"""Telling wear, fouling and drifting gauges apart in a station's logged readings."""
