"""Lets `python -m pumphouse` stand in for the command."""

from pumphouse.cli.app import main

if __name__ == "__main__":
    main()
