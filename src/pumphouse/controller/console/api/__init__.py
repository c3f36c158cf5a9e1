"""The console's HTTP routes, one module for each subject."""
