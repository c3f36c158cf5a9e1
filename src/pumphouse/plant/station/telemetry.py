"""`[journal]`, `[influx]` and `[mqtt]`: where the station's history goes."""

from pumphouse.plant.station.section import Section


class JournalSettings(Section):
    pass


class InfluxSettings(Section):
    url: str | None = None
    database: str = "pumphouse"


class MqttSettings(Section):
    url: str | None = None
