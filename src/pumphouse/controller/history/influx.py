"""Posting lines to `/write`, which InfluxDB 1.x, 2.x and 3 all offer, and acting on each answer."""

import base64
import re
from collections.abc import Callable, Sequence
from typing import Any

from influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException
from urllib3.exceptions import HTTPError

from pumphouse.controller.history.credentials import secret, tls_context
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.telemetry import InfluxSettings

MAX_LINES = 5000
MAX_SPLITS = 64  # of one batch, in search of its bad lines
MAX_RETRY_AFTER_S = 3600


class UnavailableError(Exception):
    """Nothing is wrong with the lines; send them again later."""

    def __init__(self, why: str, retry_after_s: float = 0) -> None:
        super().__init__(why)
        self.retry_after_s = retry_after_s


class Influx:
    def __init__(
        self, settings: InfluxSettings, set_aside: Callable[[Sequence[str], str, int], None]
    ) -> None:
        """`set_aside` is given refused lines, the reason, and how many of them are bad."""
        self._settings, self._set_aside = settings, set_aside
        self._client: Any = None
        self._batch_lines = MAX_LINES
        self._splits_left = 0

    def write(self, lines: Sequence[str]) -> None:
        """On return each line is stored or set aside. Otherwise this raises UnavailableError."""
        self._splits_left, sent = MAX_SPLITS, 0
        try:
            while batch := lines[sent : sent + self._batch_lines]:
                self._write(batch)
                sent += len(batch)
        except (HTTPError, OSError, ValueError, InputError) as error:
            self.close()
            raise UnavailableError(re.sub(r"<[^>]*>:? ?", "", str(error))) from None
        except UnavailableError:
            self.close()  # so that the next attempt reads the secrets again
            raise

    def close(self) -> None:
        if self._client:
            self._client.close()
            self._client = None

    def _write(self, lines: Sequence[str]) -> None:
        body = "\n".join(lines).encode()
        refusal = self._post("/write", {"db": self._settings.database}, body)
        if refusal and refusal.status == 404:
            self._post("/query", {"q": f'CREATE DATABASE "{self._settings.database}"'}, b"")
            refusal = self._post("/write", {"db": self._settings.database}, body)
        if refusal:
            self._refused(lines, refusal)

    def _refused(self, lines: Sequence[str], refusal: Any) -> None:
        status, headers, body = refusal.status, refusal.headers or {}, refusal.body or b""
        said = " ".join((body.decode(errors="replace") if isinstance(body, bytes) else body).split())
        why = f"{status} {said[:300]}" if status else str(refusal.reason)
        # A proxy, or a TLS port spoken to in plain HTTP, also answers 400. That says nothing about the lines.
        blames_lines = status in (400, 422) and (said[:1] == "{" or "X-Influxdb-Error" in headers)
        if not blames_lines and status != 413:
            pause = headers.get("Retry-After", "")
            raise UnavailableError(why, min(int(pause), MAX_RETRY_AFTER_S) if pause.isdecimal() else 0)
        if status == 422 or "partial write" in said:  # the good lines are stored
            dropped = re.search(r"dropped=([1-9]\d*)", said)
            self._set_aside(lines, why, int(dropped[1]) if dropped else 1)
        elif len(lines) == 1 or (status == 400 and self._splits_left <= 0):
            self._set_aside(lines, why, len(lines))
        else:  # nothing was stored
            half = len(lines) // 2
            if status == 413:
                self._batch_lines = min(self._batch_lines, half)
            else:
                self._splits_left -= 1
            self._write(lines[:half])
            self._write(lines[half:])

    def _post(self, path: str, query: dict[str, str], body: bytes) -> Any:
        """The server's refusal, if it refuses."""
        self._client = self._client or self._connect()
        api = self._client.api_client
        try:
            api.call_api(
                path,
                "POST",
                query_params=list(query.items()),
                header_params={"Content-Type": "text/plain; charset=utf-8"},
                body=body,
            )
        except ApiException as refusal:
            return refusal.with_traceback(None)
        if path == "/write" and api.last_response.data:
            raise UnavailableError("the answer is not InfluxDB's; check the address")
        return None

    def _connect(self) -> Any:
        settings = self._settings
        token = secret("PUMPHOUSE_INFLUX_TOKEN", settings.token_file)
        username = secret("PUMPHOUSE_INFLUX_USERNAME") or settings.username
        password = secret("PUMPHOUSE_INFLUX_PASSWORD", settings.password_file) or ""
        client = InfluxDBClient(
            settings.url, token=token, timeout=settings.timeout_s * 1000, ssl_context=tls_context(settings)
        )
        if username and not token:
            login = base64.b64encode(f"{username}:{password}".encode()).decode()
            client.api_client.set_default_header("Authorization", f"Basic {login}")
        return client
