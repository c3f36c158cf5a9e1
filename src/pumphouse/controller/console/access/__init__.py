"""Who may use the console, and how much."""
