"""`[journal]`, `[influx]` and `[mqtt]`: where the station's history goes. Secrets stay out of the file."""

import re
from typing import ClassVar, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from pumphouse.plant.errors import InputError
from pumphouse.plant.station.section import Seconds, Section, require


class JournalSettings(Section):
    max_mb: int = Field(default=1024, ge=1, le=1_000_000)


class ServerSettings(Section):
    schemes: ClassVar[tuple[str, str]]  # plain, and with TLS

    url: str | None = None
    username: str | None = Field(default=None, min_length=1, max_length=256)
    password_file: str | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None
    timeout_s: Seconds = 10
    alarm_after_s: Seconds = 60

    def with_url(self, url: str | None, option: str) -> Self:
        """These settings, with the address that a command-line option gave, if it gave one."""
        try:
            return self if url is None else self.model_copy(update={"url": self._is_an_address(url)})
        except ValueError as error:
            raise InputError(f"{option}: {error}") from None

    @field_validator("url")
    @classmethod
    def _is_an_address(cls, url: str) -> str:
        plain, secure = cls.schemes
        complaint = f"write the address as {plain}://HOST:PORT or {secure}://HOST:PORT"
        require(
            "@" not in url, "keep the user and password out of the address; set username and password_file"
        )
        try:
            parts = urlsplit(url)
            sound = parts.scheme in cls.schemes and parts.hostname and parts.port != 0
        except ValueError:
            raise ValueError(complaint) from None
        require(sound and not re.search(r"[\s?#]", url), complaint)
        return url.rstrip("/")


class InfluxSettings(ServerSettings):
    schemes = ("http", "https")

    database: str = "pumphouse"
    token_file: str | None = None

    @field_validator("database")
    @classmethod
    def _needs_no_escapes(cls, name: str) -> str:
        require(re.fullmatch(r"\w[\w.-]{0,63}", name), "use 1 to 64 letters, digits, '_', '.' or '-'")
        return name


class MqttSettings(ServerSettings):
    schemes = ("mqtt", "mqtts")

    prefix: str = "pumphouse"
    state_every_s: Seconds = 1
    commands: bool = False
    command_role: Literal["operator", "engineer"] = "operator"
    max_command_life_s: Seconds = 300

    @field_validator("prefix")
    @classmethod
    def _is_a_topic(cls, prefix: str) -> str:
        require(
            len(prefix) <= 200 and re.fullmatch(r"[\w.-]+(/[\w.-]+)*", prefix),
            'use letters, digits, "_", "." and "-", with "/" between levels, such as "chiba/drainage"',
        )
        return prefix
