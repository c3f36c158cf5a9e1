"""Grafana's dashboards, alert rules and provisioning files, built from a station file."""

import warnings
from importlib import import_module

# On import, the SDK urges its v2 model. Grafana 12 reads that only behind a feature flag.
with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "Prefer using dashboardv2", DeprecationWarning)
    import_module("grafana_foundation_sdk.builders.dashboard")
    import_module("grafana_foundation_sdk.models.dashboardv2beta1")
