"""The embedded journal, its queries, and forwarding from it to InfluxDB."""
