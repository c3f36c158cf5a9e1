"""Grafana's dashboards, alert rules and provisioning files, built from a station file."""
