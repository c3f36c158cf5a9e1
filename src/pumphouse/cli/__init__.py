"""The `pumphouse` command: parses, calls, prints."""
