"""The operator's console: its HTTP server, access control and pages."""
