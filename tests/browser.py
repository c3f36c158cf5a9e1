"""Real Chromium through Playwright's async API, which shares pytest-asyncio's event loop."""

from contextlib import asynccontextmanager

from axe_playwright_python.async_playwright import Axe
from playwright.async_api import async_playwright, expect

from tests.support import program

PATIENCE_MS = 30_000
CONTROL_ROOM = {"width": 1920, "height": 1080}
TABLET = {"width": 1024, "height": 768}
_OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]

expect.set_options(timeout=PATIENCE_MS)


@asynccontextmanager
async def open_page(url, *, viewport=CONTROL_ROOM, locale="en-GB", expected_errors=()):
    """Fails on leaving if the page logged an error that holds none of `expected_errors`.

    The browser's time zone is one that no example station is in.
    """
    path = program("chromium")
    errors = []
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        page = await browser.new_page(viewport=viewport, locale=locale, timezone_id="America/Denver")
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: errors.append(error.stack or str(error)))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        try:
            await page.goto(url)
            yield page
        finally:
            await browser.close()
            unexpected = [error for error in errors if not any(part in error for part in expected_errors)]
            assert not unexpected, "\n".join(dict.fromkeys(unexpected))


async def assert_accessible(page):
    """axe-core finds nothing serious or critical."""
    violations = (await Axe().run(page)).response["violations"]
    serious = [
        f"{violation['id']}: {node['html']}: {node['failureSummary']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
    assert not serious, "\n".join(serious)
