"""Look-ahead: plans pumping from a forecast, outside the scan. Start at planner.py."""
