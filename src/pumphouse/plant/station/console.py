"""`[console]`: where the operator's console listens, and how long a sign-in lasts."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from pumphouse.plant.station.section import Section, require


def _host(text: str) -> str:
    is_name = re.fullmatch(r"[A-Za-z0-9_-]{1,63}(\.[A-Za-z0-9_-]{1,63}){0,15}", text)
    is_ipv6 = text.count(":") >= 2 and re.fullmatch(r"[0-9A-Fa-f:.]{2,45}", text)
    require(is_name or is_ipv6, f'{text!r} is not a name or an address; leave out "http://" and the port')
    return text.lower()


Host = Annotated[str, AfterValidator(_host)]


class ConsoleSettings(Section):
    host: Host = "127.0.0.1"
    port: int = Field(default=8080, ge=0, le=65535)
    names: list[Host] = Field(default=[], max_length=32)  # by which browsers may reach it
    tls_certificate: str | None = Field(default=None, min_length=1)  # both relative to the data folder
    tls_key: str | None = Field(default=None, min_length=1)
    session_s: float = Field(default=86_400, ge=60, le=366 * 86_400)

    @model_validator(mode="after")
    def _has_both_halves_of_tls(self) -> Self:
        require(
            (self.tls_certificate is None) == (self.tls_key is None),
            "tls_certificate and tls_key go together; give both or neither",
        )
        return self
