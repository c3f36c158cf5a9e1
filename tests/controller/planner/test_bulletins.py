import time
from contextlib import suppress
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from pumphouse.controller.planner.bulletins import Bulletins
from pumphouse.controller.planner.forecast import LookAheadError
from pumphouse.controller.planner.protocol import MAX_FORECAST_BYTES
from pumphouse.controller.planner.scales import station_scales
from tests.controller.planner.forecasts import NOW_S, STORM_MM, at_rest, hourly, issue, with_planner

RAIN = hourly("rain_mm", STORM_MM)
HOUR_S = 3600


@pytest.fixture(scope="module")
def now(tega):
    return at_rest(tega)


@pytest.fixture
def bulletins(tega, tmp_path):
    return lambda **settings: Bulletins(with_planner(tega, **settings), station_scales(tega), tmp_path)


def refusal(reader, now, published=None):
    with pytest.raises(LookAheadError) as caught:
        reader.forecast(now, published or {})
    return str(caught.value.why)


def test_rain_becomes_inflow_and_the_shorter_forecast_sets_the_end(bulletins, tmp_path, now):
    issue(tmp_path / "rain.csv", RAIN)
    issue(tmp_path / "river.csv", hourly("level_cm", [300 + 10 * hour for hour in range(49)]))
    reader = bulletins(rain={"file": "rain.csv"}, river={"file": "river.csv"})
    forecast = reader.forecast(now, {})
    from_s = NOW_S - forecast.zero_s
    assert forecast.end_s == NOW_S + 48 * HOUR_S
    assert forecast.river_m(from_s + 10 * HOUR_S) == pytest.approx(4.0)
    assert forecast.inflow_m3_s(from_s + 5 * HOUR_S) == pytest.approx(4)
    assert 300 < forecast.inflow_m3_s(from_s + 16 * HOUR_S) < 4 + 161 * 20 * 0.6 / 3.6
    assert reader.forecast(replace(now, time_s=NOW_S + 60), {}) is forecast


@pytest.mark.parametrize(
    ("subject", "text", "why"),
    [
        ("rain", "<html>Service unavailable</html>", "web page"),
        ("rain", hourly("rain_mm", STORM_MM, NOW_S - 70 * HOUR_S), "less than 360 min ahead"),
        ("rain", hourly("rain_mm", STORM_MM, NOW_S + 9 * HOUR_S), "check its time zone"),
        ("rain", hourly("rain_mm", [90] * 72), "beyond belief"),
        ("rain", hourly("rain_mm", [1] * 10 + [""] * 30 + [1] * 10), "long gap"),
        ("rain", "time_h,rain_mm\n" + "".join(f"{hour},1\n" for hour in range(48)), "no dates"),
        ("rain", RAIN + " " * MAX_FORECAST_BYTES, "limit of 2 MB"),
        ("inflow", hourly("inflow_m3_s", [40_000] * 48), "beyond belief"),
        ("river", hourly("level_m", [3] * 24 + [300] * 24), "beyond belief"),
        ("river", hourly("level_m", [7] * 48), "forecast at 7.00 m now, but stands at 3.00 m"),
    ],
    ids=lambda value: value[:24],
)
def test_a_forecast_that_cannot_be_believed_is_refused(bulletins, tmp_path, now, subject, text, why):
    issue(tmp_path / "rain.csv", RAIN)
    issue(tmp_path / "bad.csv", text)
    others = {"rain": {"file": "rain.csv"}} if subject == "river" else {}
    assert why in refusal(bulletins(**others, **{subject: {"file": "bad.csv"}}), now)


def test_a_file_that_goes_missing_or_stale_is_refused(bulletins, tmp_path, now):
    reader = bulletins(rain={"file": "rain.csv"})
    issue(tmp_path / "rain.csv", RAIN)
    assert reader.forecast(now, {})
    assert "13.0 h old" in refusal(reader, replace(now, time_s=NOW_S + 13 * HOUR_S))
    (tmp_path / "rain.csv").unlink()
    assert "no such file" in refusal(reader, now)


def test_an_ambiguous_file_names_the_key_that_settles_it(bulletins, tmp_path, now):
    issue(tmp_path / "rain.csv", "time,rain_mm\n" + "".join(f"12/10/2026 {h}:00,1\n" for h in range(24)))
    assert "planner.rain.date_order" in refusal(bulletins(rain={"file": "rain.csv"}), now)
    assert bulletins(rain={"file": "rain.csv", "date_order": "dmy"}).forecast(now, {})


def test_a_message_published_again_unchanged_gets_no_younger(bulletins, now):
    reader, message = bulletins(rain={"topic": "weather/rain"}), {"rain": RAIN.encode()}
    assert "nothing has been published" in refusal(reader, now)
    assert reader.forecast(now, message)
    assert "h old" in refusal(reader, replace(now, time_s=NOW_S + 13 * HOUR_S), message)


class Bureau(BaseHTTPRequestHandler):
    def do_GET(self):
        with suppress(ConnectionError):
            self.server.behaviour(self)

    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body.encode())

    def drip(self):
        self.answer("")
        for _ in range(600):
            self.wfile.write(b" ")
            time.sleep(0.1)

    def log_message(self, *_):
        pass


@pytest.fixture
def bureau(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Bureau) as server:
        server.source = {"url": f"http://127.0.0.1:{server.server_port}/rain?key=secret"}
        Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_a_server_that_fails_leaves_its_last_forecast_standing_until_it_is_stale(bulletins, bureau, now):
    reader = bulletins(rain=bureau.source)
    bureau.behaviour = lambda request: request.answer(RAIN)
    forecast = reader.forecast(now, {})
    for bureau.behaviour in (lambda request: request.answer("", 503), lambda request: None):
        assert reader.forecast(replace(now, time_s=NOW_S + HOUR_S), {}) is forecast
    assert "h old" in refusal(reader, replace(now, time_s=NOW_S + 13 * HOUR_S))


@pytest.mark.parametrize(
    ("behaviour", "why"),
    [
        (lambda request: request.answer("", 404), "status 404"),
        (lambda request: request.answer(RAIN, Last_Modified=formatdate(NOW_S - 86_400)), "24.0 h old"),
        (lambda request: request.answer(RAIN[:900], Content_Length=len(RAIN)), "cut short"),
        (lambda request: request.answer("1" * 3 * MAX_FORECAST_BYTES), "limit of 2 MB"),
        (Bureau.drip, "timed out"),
    ],
)
def test_a_bad_answer_is_refused_without_showing_the_address_s_key(bulletins, bureau, now, behaviour, why):
    bureau.behaviour = behaviour
    said = refusal(bulletins(rain=bureau.source, timeout_s=0.5 if why == "timed out" else 60), now)
    assert why in said
    assert "secret" not in said
