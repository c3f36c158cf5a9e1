"""An operator at the real pages, with the real controller and the simulated plant behind them."""

import asyncio
import re
import time

from playwright.async_api import expect

from pumphouse.controller.console.console import Extension
from tests.browser import TABLET, assert_accessible, open_page
from tests.controller.console.rig import EPOCH_S, PASSWORD, add_accounts, running
from tests.controller.console.samples import OUTLOOK, WEAR
from tests.servers import PATIENCE_S, eventually
from tests.support import edited_station

# Chromium itself logs the 401 that carries the sign-in form, and each attempt to reach a server that is down.
SIGN_IN_STATUS = "status of 401"
NETWORK_DOWN = ("net::ERR_", "WebSocket connection")
MARKUP = "<img src=x onerror=alert(1)><b>=1+1"


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


async def sign_in(page, name):
    await page.locator("[name=name]").fill(name)
    await page.locator("[name=password]").fill(PASSWORD)
    await page.keyboard.press("Enter")
    await expect(page.locator(".group").first).to_be_visible()


async def select_and_confirm(page, place, name):
    await button(place, name).click()
    async with page.expect_response("**/api/commands"):
        await button(page, "Confirm").click()


async def visit(page, name):
    await page.locator(f".top-bar a[href='#/{name}']").click()


async def test_an_operator_starts_a_pump_changes_to_series_clears_a_trip_and_stops_all(tega, tmp_path):
    add_accounts(tmp_path)
    async with (
        running(tega, tmp_path, sign_in=True, river_m=5.1) as rig,
        open_page(rig.url, expected_errors=[SIGN_IN_STATUS]) as page,
    ):
        await assert_accessible(page)
        await sign_in(page, "operator")
        await expect(page.locator(".tools time")).to_contain_text("2026-10-12 09:0")  # in Tokyo
        pair = page.get_by_role("region", name="Pair A")
        first = pair.get_by_role("group", name="P1")

        rig.step_s = 0.001
        await button(pair, "P1").click()
        await expect(page.get_by_role("dialog")).to_contain_text("from automatic to manual")
        await button(page, "Cancel").click()
        assert rig.view.groups["A"].mode == "auto"
        await select_and_confirm(page, pair, "P1")
        for lamp in range(1, 10):
            await rig.hurry(
                lambda view, lamp=lamp: view.pumps["P1"].lamp == lamp, f"lamp {lamp}", freeze=True
            )
            await expect(first.locator("[aria-current=step] .lamp")).to_have_text(str(lamp))
            await expect(first.locator(".lit")).to_have_count(lamp - 1)
            if lamp == 6:
                await expect(first).to_contain_text(re.compile(r"left at most.*Waiting for.*casing"))
                await assert_accessible(page)
        await rig.hurry(lambda view: view.pumps["P1"].duty)
        await expect(first.locator(".lit")).to_have_count(9)
        await expect(first).to_contain_text(re.compile(r"Running.*\d{3} m³/min"))
        await expect(pair.locator(".pipe.live")).to_have_count(2)

        await select_and_confirm(page, pair, "Series")
        await rig.hurry(lambda view: view.groups["A"].arrangement == "series" and view.pumps["P2"].duty)
        await expect(pair.locator(".mimic")).to_contain_text(re.compile("Crossover open.*Suction shut"))
        await expect(pair.locator(".pump.running")).to_have_count(2)

        rig.inject("lube-loss:P1")
        await rig.hurry(lambda view: view.pumps["P1"].state == "tripped")
        await expect(page.locator(".alarm-strip")).to_contain_text(
            re.compile("Urgent.*P1 lost its bearing oil")
        )
        await button(pair, "P1").click()
        await expect(page.get_by_role("dialog")).to_contain_text("has not been reset")
        await expect(button(page, "Confirm")).to_be_disabled()
        await assert_accessible(page)
        await visit(page, "alarms")
        top = page.locator(".alarm").first
        await expect(top).to_contain_text(re.compile("First out.*bearing oil.*What to do"))
        await assert_accessible(page)
        await button(top, "Acknowledge").click()
        await eventually(lambda: not rig.view.bell)
        rig.plant.clear("lube-loss", "P1")
        await visit(page, "overview")
        await select_and_confirm(page, first, "Reset")
        await expect(first).not_to_contain_text("Tripped")

        other = page.get_by_role("region", name="Pair B")
        await select_and_confirm(page, other, "P3")
        await rig.hurry(lambda view: view.pumps["P3"].duty)
        await button(other, "Stop").click()  # an open question is not in the emergency stop's way
        await button(page, "EMERGENCY STOP").click()
        await eventually(lambda: not rig.plant.outputs["P3.motor.run"])
        await select_and_confirm(page, page.locator(".notice"), "Reset")
        await expect(page.locator(".notice")).to_have_count(0)


async def test_a_lost_connection_covers_the_page_and_the_page_recovers(tega, tmp_path):
    add_accounts(tmp_path)
    async with (
        running(tega, tmp_path, sign_in=True) as rig,
        open_page(f"{rig.url}sign-in", expected_errors=NETWORK_DOWN) as page,
    ):
        await sign_in(page, "operator")
        cover = page.locator(".cover")
        await rig.stop_serving()
        await expect(cover).to_contain_text("Connection lost")
        await assert_accessible(page)
        await rig.serve(sign_in=True)
        await expect(cover).to_have_count(0)

        rig.inject("link-loss")
        await rig.hurry(lambda view: view.lake_m is None and view.pumps["P1"].state == "unknown")
        await expect(page.locator(".tile").first).to_have_text(re.compile(r"Lake– m\s*stale"))
        await expect(page.locator(".state.unknown")).to_have_count(6)
        await assert_accessible(page)


async def test_silence_covers_the_page_within_three_seconds_of_its_own_clock(tega, tmp_path):
    """A pulled cable closes no socket. The page's clock is the test's, so a busy machine changes nothing."""
    async with running(tega, tmp_path) as rig, rig.client() as client, open_page("about:blank") as page:
        async with client.get("/api/state") as response:
            state = await response.text()
        await page.clock.install(time=0)
        await page.clock.pause_at(time.time())
        await page.route_web_socket("**/api/live", lambda socket: socket.send(state))
        await page.goto(rig.url)
        await expect(page.locator(".group")).to_have_count(3)
        await page.clock.run_for(2000)
        assert await page.locator(".cover").count() == 0
        await page.route("**/api/me", lambda route: None)  # nor does anything else get an answer
        await page.clock.run_for(900)
        assert await page.locator(".cover").count() == 1


async def test_history_and_settings_work_and_keep_markup_as_text(tmp_path):
    station = edited_station(('name = "Tega"', f'name = "{MARKUP}"'))
    hooks = {"outlook": lambda: OUTLOOK, "wear": lambda pump: WEAR}
    async with (
        running(station, tmp_path, lake_m=1.95, **hooks) as rig,
        open_page(rig.url, viewport=TABLET) as page,
    ):

        async def check(text):
            await expect(page.locator("#page")).to_contain_text(text)
            assert await page.locator("img").count() == 0
            await assert_accessible(page)

        rig.inject("sensor-open:P1.vibration")
        await rig.hurry(lambda view: view.pumps["P1"].duty)
        await expect(page.locator("h1")).to_have_text(MARKUP)
        await expect(button(page, "EMERGENCY STOP")).to_be_in_viewport(ratio=1)
        await check(re.compile("Rain is coming.*2.40 m.*2.60 m"))
        await visit(page, "pumps")
        await expect(page.get_by_role("img", name="Head against flow").locator(".point")).to_have_count(1)
        await check(re.compile("NPSH margin.*bad signal.*The impeller is worn"))

        await visit(page, "alarms")
        await select_and_confirm(page, page.locator(".alarm").first, "Shelve 1 h")
        await check("Returns in")

        await visit(page, "settings")
        for typed in ("9", "２，８"):
            await page.get_by_label("High lake alarm").fill(typed)
            await page.keyboard.press("Enter")
            await expect(page.locator("#dock")).to_contain_text(
                "give a number" if typed == "9" else "to 2.8 m?"
            )
        await page.get_by_label("Note for the log").fill(MARKUP)
        await button(page, "Confirm").click()
        await check(MARKUP)
        assert rig.view.settings["high_lake_m"].value == 2.8

        await visit(page, "events")
        await page.get_by_label("Search").fill("onerror")
        await expect(page.locator(".log tbody tr")).to_have_count(1)
        await check(MARKUP)
        async with page.expect_download() as download:
            await page.get_by_role("link", name="Export CSV").click()
        assert MARKUP in (await (await download.value).path()).read_text()

        await visit(page, "report")
        await check(f"{MARKUP} · Daily report · 2026-10-12")

        await visit(page, "trends")
        await expect(page.locator(".plot .legend")).to_contain_text("Pumped flow")
        await check("Export CSV")
        await zoom_in(page)


async def zoom_in(page):
    box = await page.locator(".nsewdrag").first.bounding_box()
    await page.mouse.move(box["x"] + box["width"] * 0.8, box["y"] + 40)
    await page.mouse.down()
    await page.mouse.move(box["x"] + box["width"] * 0.9, box["y"] + 40, steps=3)
    async with page.expect_response(
        lambda response: "/api/trend" in response.url and spans_minutes(response.url)
    ):
        await page.mouse.up()


def spans_minutes(url):
    from_s, to_s = (float(re.search(rf"{end}=(\d+)", url)[1]) for end in ("from_s", "to_s"))
    return 300 < to_s - from_s < 420 and abs(to_s - EPOCH_S) < 3600


async def test_a_viewer_reads_another_station_in_japanese_on_a_tablet(wet_well, tmp_path):
    add_accounts(tmp_path)
    (tmp_path / "extra.js").write_text(
        "export const start = ({panel, onState}) => onState((state) => panel.textContent = state.extension);"
    )
    extension = Extension(static=tmp_path, script="extra.js", state=lambda: "briefing")
    options = {"sign_in": True, "lake_m": 2.1, "river_m": 6, "inflow_m3_s": 0.1}
    async with (
        running(wet_well, tmp_path, mark="training", extension=extension, **options) as rig,
        open_page(f"{rig.url}sign-in", viewport=TABLET, locale="ja-JP") as page,
    ):
        await sign_in(page, "viewer")
        await rig.hurry(lambda view: view.flow_m3_s)
        await expect(page.locator(".mark")).to_contain_text("訓練中")
        await expect(page.locator("#extension")).to_have_text("briefing")
        await expect(page.get_by_role("region", name="North ポンプ")).to_contain_text("運転中")
        await expect(page.locator(".group").first.locator(".lamp")).to_have_text(["7", "9"])
        await expect(button(page, "非常停止")).to_be_disabled()
        assert await page.locator("#page button:enabled").count() == 0
        await assert_accessible(page)
        for name in ("pumps", "alarms", "events", "report", "settings", "overview"):
            await visit(page, name)
            await expect(page.locator("#page")).not_to_contain_text("読み込み中")
            assert await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name


async def test_the_bell_and_the_buzzer_sound_different_and_stop_when_acknowledged(tega, tmp_path):
    async with running(tega, tmp_path) as rig, open_page(rig.url) as page:
        await page.evaluate("""() => {
            const {start, stop} = AudioBufferSourceNode.prototype;
            window.hertz = 0;
            AudioBufferSourceNode.prototype.start = function () {
                const wave = this.buffer.getChannelData(0).slice(0, this.buffer.sampleRate / 5);
                window.hertz = 5 * wave.filter((value, at) => value > 0 && wave[at - 1] <= 0).length;
                start.call(this);
            };
            AudioBufferSourceNode.prototype.stop = function () { window.hertz = 0; stop.call(this); };
        }""")

        async def heard(least_hz, most_hz):
            async with asyncio.timeout(PATIENCE_S):
                while not least_hz <= await page.evaluate("hertz") <= most_hz:
                    await page.wait_for_timeout(50)

        await button(page, "Sound is off").click()
        rig.inject("sensor-open:P1.vibration")
        await rig.hurry(lambda view: view.buzzer)
        await heard(100, 300)
        await button(page, "EMERGENCY STOP").click()
        await heard(1000, 4000)
        await visit(page, "alarms")
        await button(page, "Acknowledge all").click()
        await heard(0, 0)
