"""`[console]`: where the operator's console listens."""

from pydantic import Field

from pumphouse.plant.station.section import Section


class ConsoleSettings(Section):
    host: str = "127.0.0.1"
    port: int = Field(default=8080, ge=0, le=65535)
