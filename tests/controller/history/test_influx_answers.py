"""Answers that InfluxDB 1.6 cannot be made to give, from a server that follows the docs of 2.x and 3."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from pumphouse.controller.history.influx import MAX_SPLITS, Influx, UnavailableError
from pumphouse.plant.errors import InputError
from pumphouse.plant.station.telemetry import InfluxSettings
from tests.support import edited_station

LINES = [f"station lake_m={number} {number}" for number in range(1000)]
STORED = (204, "", {})


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        lines = self.rfile.read(int(self.headers["Content-Length"])).decode().splitlines()
        status, body, headers = self.server.answer(lines)
        self.server.requests.append((status, lines, self.headers["Authorization"]))
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.set_aside = [], []
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def write(server, answer):
    """Returns the lines that were stored."""
    server.answer = answer
    settings = InfluxSettings(url=f"http://127.0.0.1:{server.server_port}")
    Influx(settings, lambda lines, *_: server.set_aside.extend(lines)).write(LINES)
    return [line for status, lines, _ in server.requests if status == 204 for line in lines]


def test_a_token_from_the_environment_is_sent(server, monkeypatch):
    monkeypatch.setenv("PUMPHOUSE_INFLUX_TOKEN", "abc==")
    write(server, lambda lines: STORED)
    assert server.requests == [(204, LINES, "Token abc==")]


def test_when_a_400_refuses_the_whole_batch_only_its_bad_line_is_set_aside(server):
    stored = write(server, lambda lines: (400, '{"code": "invalid"}', {}) if LINES[77] in lines else STORED)
    assert (server.set_aside, stored) == ([LINES[77]], LINES[:77] + LINES[78:])


def test_the_search_for_bad_lines_is_bounded(server):
    write(server, lambda lines: (400, '{"code": "invalid"}', {}))
    assert server.set_aside == LINES and len(server.requests) == 2 * MAX_SPLITS + 1


@pytest.mark.parametrize(
    "answer", [(422, '{"message": "dropped=2"}', {}), (400, '{"error": "partial write"}', {})]
)
def test_a_partial_write_is_never_sent_again(server, answer):
    write(server, lambda lines: answer)
    assert len(server.requests) == 1 and server.set_aside == LINES


def test_a_413_makes_batches_smaller(server):
    assert write(server, lambda lines: (413, "", {}) if len(lines) > 130 else STORED) == LINES


@pytest.mark.parametrize(
    ("answer", "pause_s"),
    [
        ((429, "", {"Retry-After": "30"}), 30),
        ((503, "", {"Retry-After": "7"}), 7),
        ((500, '{"error": "timeout"}', {}), 0),
        ((401, '{"code": "unauthorized"}', {}), 0),
        ((403, "", {}), 0),
        ((404, '{"code": "not found"}', {}), 0),
        ((400, "Client sent an HTTP request to an HTTPS server.", {}), 0),
        ((302, "", {"Location": "/login"}), 0),
        ((200, "<html>Welcome</html>", {}), 0),
    ],
)
def test_an_answer_that_does_not_blame_the_lines_keeps_them_for_later(server, answer, pause_s):
    with pytest.raises(UnavailableError) as failure:
        write(server, lambda lines: answer)
    assert (failure.value.retry_after_s, server.set_aside) == (pause_s, [])


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ('url = "localhost:8086"', "http://HOST:PORT"),
        ('url = "http://localhost:port"', "http://HOST:PORT"),
        ('url = "http://me:secret@localhost"', "password_file"),
        ('[mqtt]\nurl = "http://localhost"', "mqtt://HOST:PORT"),
        ('[mqtt]\nprefix = "a/#"', "between levels"),
    ],
)
def test_a_wrong_address_in_the_station_file_gets_a_message(table, complaint):
    with pytest.raises(InputError, match=complaint):
        edited_station(("[influx]", "#"), ('database = "pumphouse"', "#"), append=f"[influx]\n{table}")
