"""Sequences, interlocks, protection, alarms and dispatch. No I/O, and no clock."""
