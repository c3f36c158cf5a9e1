"""The plant as it physically behaves, and the ways of running the controller against it."""
