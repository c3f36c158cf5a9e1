"""Control and monitoring for drainage pump stations."""
