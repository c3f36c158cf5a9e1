"""Fetches forecasts from a file or a server, or is handed them from MQTT. It blocks."""

import time
import urllib.request
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit

from pumphouse.controller.planner.protocol import MAX_FORECAST_BYTES
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.planner import ForecastSource
from pumphouse.plant.text_file import read_bytes, too_large


@dataclass(frozen=True, slots=True)
class Document:
    content: bytes
    issued_s: float  # Unix time: its own stamp if it has one, or else when this content was first seen


class Source:
    def __init__(self, settings: ForecastSource, folder: Path, timeout_s: float) -> None:
        self.settings, self._folder, self._timeout_s = settings, folder, timeout_s
        # An address may hold a key, so only its host is ever shown.
        self.origin = settings.file or settings.topic or str(urlsplit(settings.url or "").hostname)
        self._latest: Document | None = None

    def receive(self, content: bytes, now_s: float, issued_s: float | None = None) -> None:
        if issued_s is None:
            issued_s = self._latest.issued_s if self._latest and self._latest.content == content else now_s
        self._latest = Document(content, issued_s)

    def fetch(self, now_s: float) -> Document:
        """A server that is away leaves its last forecast standing, until that goes stale."""
        if self.settings.file:
            self._read(self._folder / self.settings.file, now_s)
        elif self.settings.url:
            try:
                self._download(self.settings.url, now_s)
            except (OSError, HTTPException, ValueError) as error:
                if self._latest is None:
                    why = getattr(error, "reason", error)
                    raise InputError(f"{self.origin}: it cannot be reached ({why}); check the url") from None
        if self._latest is None:
            raise InputError(f"{self.origin}: nothing has been published there; check the topic and [mqtt]")
        if len(self._latest.content) > MAX_FORECAST_BYTES:
            raise too_large(self.origin, MAX_FORECAST_BYTES)
        return self._latest

    def _read(self, path: Path, now_s: float) -> None:
        content = read_bytes(path, MAX_FORECAST_BYTES)
        try:
            self.receive(content, now_s, path.stat().st_mtime)
        except OSError:  # it was being replaced at that moment
            self.receive(content, now_s)

    def _download(self, url: str, now_s: float) -> None:
        deadline_s = time.monotonic() + self._timeout_s
        try:
            with _http_only().open(url, timeout=self._timeout_s) as response:
                self.receive(_body(response, deadline_s), now_s, _last_modified_s(response))
        except HTTPError as error:
            error.close()
            if error.code >= 500 and self._latest:
                return
            raise InputError(f"{self.origin}: it answered with status {error.code}; check the url") from None


def _http_only() -> urllib.request.OpenerDirector:
    """The standard opener would follow a redirection to FTP."""
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler(),
        urllib.request.HTTPHandler(),
        urllib.request.HTTPSHandler(),
        urllib.request.HTTPRedirectHandler(),
        urllib.request.HTTPErrorProcessor(),
        urllib.request.HTTPDefaultErrorHandler(),
        urllib.request.UnknownHandler(),
    ):
        opener.add_handler(handler)
    return opener


def _body(response: HTTPResponse, deadline_s: float) -> bytes:
    body = bytearray()
    while len(body) <= MAX_FORECAST_BYTES:
        if time.monotonic() > deadline_s:
            raise TimeoutError("timed out")
        if not (piece := response.read1(65_536)):
            if response.length:
                raise ConnectionError("the answer was cut short")
            break
        body += piece
    return bytes(body)


def _last_modified_s(response: HTTPResponse) -> float | None:
    try:
        return parsedate_to_datetime(response.headers.get("Last-Modified", "")).timestamp()
    except ValueError:
        return None
