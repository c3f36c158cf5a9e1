"""Logins and certificates for InfluxDB and MQTT. Each connection reads them anew."""

import os
import ssl
from pathlib import Path

from pumphouse.plant.errors import InputError
from pumphouse.plant.station.telemetry import ServerSettings

MAX_SECRET_BYTES = 16_384


def secret(variable: str, file: str | None = None) -> str | None:
    """From the environment variable, else the file that VARIABLE_FILE names, else the station file's."""
    if value := os.environ.get(variable, "").strip("\r\n"):
        return _one_line(value, variable)
    if not (file := os.environ.get(f"{variable}_FILE") or file):
        return None
    try:
        with Path(file).open("rb") as stream:
            stored = stream.read(MAX_SECRET_BYTES)
        text = stored.decode("utf-16" if stored[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(
            f"{file}: cannot read the secret ({error.strerror}); check the path and its owner"
        ) from None
    except UnicodeError:
        raise InputError(f"{file}: the secret is not text; save it as UTF-8") from None
    return _one_line(text.strip(), file)


def _one_line(text: str, place: str) -> str:
    if not text or not text.isprintable():
        raise InputError(f"{place}: it must hold the secret alone, on one line")
    return text


def tls_context(settings: ServerSettings) -> ssl.SSLContext | None:
    """The server's certificate and name are always checked."""
    if not (settings.url or "").lower().startswith(f"{settings.schemes[1]}:"):
        return None
    try:
        context = ssl.create_default_context(cafile=settings.ca_file)
        if settings.cert_file:
            context.load_cert_chain(settings.cert_file, settings.key_file, password="")  # never prompt
    except OSError as error:
        files = ", ".join(filter(None, (settings.ca_file, settings.cert_file, settings.key_file)))
        raise InputError(
            f"{files}: cannot load the certificates ({error}); give files in PEM format"
        ) from None
    return context
