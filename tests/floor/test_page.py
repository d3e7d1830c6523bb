"""The page in a real Chromium, over plain http, against a real collector."""

import asyncio
import re
from contextlib import asynccontextmanager

import pytest
import pytest_asyncio
from axe_playwright_python.async_playwright import Axe
from playwright.async_api import expect

from galleria_collector.features.people.records import ROOM_COUNT
from galleria_collector.live import state
from galleria_floorplans.language import in_language, languages, tr
from tests.floor.museums import CROWD, MARKUP, large_plan
from tests.support.actions import HOLD_TEXT, offer
from tests.support.browser import LAN_NAME, chromium, new_phone
from tests.support.collector import running_collector, send
from tests.support.programs import require

pytestmark = pytest.mark.asyncio(loop_scope="module")
expect.set_options(timeout=30_000)

TOO_SMALL_OR_WIDE = """() => [...document.querySelectorAll("button, input, summary, html, main, dialog")]
    .filter((each) => each.checkVisibility())
    .filter((each) => {
        const { width, height, right } = each.getBoundingClientRect();
        return width < 44 || height < 44 || right > 360 || each.scrollWidth > each.clientWidth;
    })
    .map((each) => each.outerHTML.slice(0, 100))"""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    async with chromium(require("chromium")) as launched:
        yield launched


@pytest_asyncio.fixture(loop_scope="module")
async def museum(tmp_path):
    async with running_collector(tmp_path / "data", mode="demo") as h:
        await h.stand(CROWD, 50, every=10)
        yield h


def address(museum):
    return museum.url.replace("127.0.0.1", LAN_NAME)


@asynccontextmanager
async def phone(browser, **options):
    """A page on which no script may fail, and nothing may break the content policy."""
    async with await new_phone(browser, **options) as context:
        page, faults = await context.new_page(), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
        yield page
        assert faults == []


async def pair(page, museum, token=None, more=""):
    token = token or museum.collector.credentials.issue_token("Anna", "floor")
    await page.goto(f"{address(museum)}/floor#token={token}{more}")
    await expect(page.locator("nav")).to_be_visible()
    return token


def tile(page, name):
    return page.locator(".tile", has_text=name)


async def ask_again(page):
    """Spares the test the wait for the next poll."""
    await page.evaluate("dispatchEvent(new Event('online'))")


async def assert_usable(page, accessibility=True):
    assert await page.evaluate(TOO_SMALL_OR_WIDE) == []
    if accessibility:
        found = await Axe().run(page)
        assert found.violations_count == 0, found.generate_report()


async def test_it_holds_nothing_before_pairing_or_after_revoking_and_sends_no_token_in_a_url(browser, museum):
    async with phone(browser) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        await page.goto(f"{address(museum)}/floor")
        await expect(page.get_by_text("This phone is not paired")).to_be_visible()
        assert not await page.evaluate("isSecureContext")
        assert not any("/v1/" in url for url in asked)
        await assert_usable(page)

        token = await pair(page, museum)
        await page.reload()
        await expect(page.locator("header")).to_contain_text(re.compile(r"Small museum\s+SIMULATED"))
        visited = await (await page.context.new_cdp_session(page)).send("Page.getNavigationHistory")
        assert not any(token in url for url in (*asked, *(each["url"] for each in visited["entries"])))
        assert all(url.startswith(address(museum)) for url in asked)

        await page.click("[data-tab=clearing]")
        await page.click("[data-tab=plan]")
        await tile(page, "Vault").click()
        await museum.request("DELETE", "/v1/phones/Anna")
        await expect(page.get_by_text("code no longer works")).to_be_visible()
        assert not re.search("Small museum|Vault|Anna|12:0", await page.content())
        assert token not in await page.evaluate("JSON.stringify(localStorage)")


async def test_a_guard_acknowledges_follows_advice_ticks_and_counts(browser, museum):
    offer(museum)
    async with phone(browser) as page:
        await pair(page, museum)
        await expect(tile(page, "Vault")).to_contain_text("■ 3/2")
        await assert_usable(page)
        await page.emulate_media(color_scheme="dark")
        await assert_usable(page)

        await page.click("[data-tab=alerts]")
        await expect(page.get_by_text(HOLD_TEXT)).to_be_visible()
        await assert_usable(page)
        await page.locator("#alerts .card", has_text="Vault").get_by_role("button").first.click()
        await expect(page.get_by_text("Acknowledged by Anna")).to_be_visible()
        await page.get_by_role("button", name="Done", exact=True).click()
        await expect(page.get_by_text("Under way")).to_be_visible()
        assert (await museum.get("/v1/actions/now"))["under_way"]["who"] == "Anna"

        await page.click("[data-tab=clearing]")
        gallery = page.get_by_role("checkbox", name="Gallery")
        await gallery.click()
        await expect(gallery).to_be_checked()
        await assert_usable(page)
        await museum.stand(CROWD, 20, every=10)
        await museum.stand(CROWD | {"secret-4": "gallery"}, 40, every=10)
        await ask_again(page)
        await expect(gallery).to_contain_text("Check again")
        await expect(gallery).not_to_be_checked()

        await page.click("[data-tab=plan]")
        await tile(page, "Hall").click()
        for typed, answer in (("1.5", "whole number"), ("700", "Really 700?")):
            await page.fill("#counted", typed)
            await page.click("#send")
            await expect(page.locator("#count-problem")).to_contain_text(answer)
        await assert_usable(page)
        await page.fill("#counted", "6")
        await page.click("#more")
        await page.click("#send")
        await expect(page.get_by_text("Count saved")).to_be_visible()
        (saved,) = museum.store.documents.list(ROOM_COUNT, 0)
        assert (saved.who, saved.body["room"], saved.body["people"]) == ("Anna", "hall", 7)


async def test_an_alert_that_got_worse_unseen_is_not_acknowledged(browser, museum):
    async with phone(browser) as page:
        await pair(page, museum)
        await page.route("**/v1/floor", lambda route: route.abort())
        await museum.stand(CROWD | {f"more-{number}": "vault" for number in range(20)}, 120, every=20)
        await page.locator("#asking button").click()
        await expect(page.get_by_text("was not acknowledged")).to_be_visible()
        assert not any(alert["acknowledged"] for alert in (await museum.get("/v1/live"))["alerts"])


async def test_it_is_stale_at_once_when_offline_or_asleep_and_a_lost_tap_says_so(browser, museum):
    offer(museum)
    async with phone(browser) as page:
        await pair(page, museum)
        stale = page.locator("#stale")
        for event in (
            "document.dispatchEvent(new Event('visibilitychange'))",
            "dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))",
        ):
            await expect(stale).to_be_hidden()
            assert await page.evaluate(f"() => ({event}, !document.getElementById('stale').hidden)")
        await expect(stale).to_be_hidden()

        await page.context.set_offline(True)
        await expect(stale).to_have_text("STALE. The phone has no network. Figures are from 12:00.")
        await expect(tile(page, "Vault").locator("b")).to_have_css("text-decoration-line", "line-through")
        await expect(page.get_by_text(HOLD_TEXT)).to_have_count(0)
        await expect(page.locator("#asking")).to_contain_text("Last known: Vault")
        await page.click("[data-tab=clearing]")
        hall = page.get_by_role("checkbox", name="Hall")
        await hall.click()
        await expect(page.get_by_text("NOT CONFIRMED: the tick for Hall")).to_be_visible()
        await expect(hall).not_to_be_checked()
        await assert_usable(page)

        await page.context.set_offline(False)
        await expect(stale).to_be_hidden()
        await hall.click()
        await expect(hall).to_be_checked()
        await expect(page.locator("#message")).to_be_hidden()


async def test_it_is_stale_when_the_collector_freezes_or_a_sleep_gives_no_event(browser, museum, monkeypatch):
    async with phone(browser) as page:
        await page.clock.install()
        await pair(page, museum)
        stale, held = page.locator("#stale"), []
        await page.route("**/v1/floor", lambda route: held.append(route))
        await page.clock.run_for(6500)
        assert "does not answer" in await stale.inner_text()
        await page.unroute_all(behavior="ignoreErrors")
        await page.clock.run_for(5000)
        await expect(stale).to_be_hidden()

        # In a sleep only the wall clock moves.
        await page.route("**/v1/floor", lambda route: held.append(route))
        await page.clock.set_system_time(await page.evaluate("Date.now() / 1000") + 600)
        await page.clock.run_for(300)
        assert "was asleep" in await stale.inner_text()
        await page.unroute_all(behavior="ignoreErrors")

        monkeypatch.setattr(museum.collector.live, "refresh", lambda: asyncio.sleep(0))
        await museum.collector.live.with_tracker(lambda tracker: None)
        museum.collector.live._counted_at -= state.STALE_SECONDS
        museum.collector.live.publish()
        await ask_again(page)
        await expect(stale).to_contain_text("has stopped counting")


async def test_other_tokens_keep_their_rights_behind_a_proxy_with_a_path(browser, museum):
    async def proxy(route):
        request = route.request
        path = request.url.removeprefix(f"{address(museum)}/sale")
        reply = await send(museum.session, request.method, museum.url + path, headers=request.headers)
        await route.fulfill(status=reply.status, content_type=reply.headers["Content-Type"], body=reply.body)

    async with phone(browser) as page:
        await page.route("**/*", lambda route: route.abort())
        await page.route("**/sale/**", proxy)
        for token, buttons in ((museum.read_only_token, 0), (museum.token, 1)):
            await page.goto(f"{address(museum)}/sale/floor#token={token}")
            await expect(page.locator("#asking")).to_contain_text("Vault")
            await expect(page.locator("#asking button")).to_have_count(buttons)
        await page.unroute_all(behavior="ignoreErrors")


@pytest.mark.parametrize("code", languages()[1:])
async def test_the_language_is_the_link_s_or_the_browser_s_and_can_be_switched(browser, museum, code):
    with in_language(code):
        unpaired, acknowledge = tr("This phone is not paired"), tr("Acknowledge")
    async with phone(browser, locale=code) as page:
        await page.goto(f"{address(museum)}/floor")
        await expect(page.get_by_text(unpaired)).to_be_visible()
        await pair(page, museum, more="&lang=en")
        await expect(page.locator("#asking button")).to_have_text("Acknowledge")
        await page.click("[data-tab=phone]")
        async with page.expect_request(
            lambda request: request.url.endswith("/v1/floor") and request.headers["accept-language"] == code
        ):
            await page.click(f"button[lang={code}]")
        await expect(page.locator("#asking button")).to_have_text(acknowledge)
        await expect(page.locator("html")).to_have_attribute("lang", code)
        await assert_usable(page, accessibility=False)


async def test_400_rooms_fold_and_are_searched_and_their_names_stay_text(browser, tmp_path):
    async with running_collector(tmp_path / "data", large_plan()) as museum, phone(browser) as page:
        await museum.stand({"b1": "r0"}, 20, every=10)
        await pair(page, museum)
        await expect(page.locator("h1")).to_have_text(MARKUP)
        await expect(page.locator("#mode")).to_be_hidden()
        await expect(page.locator(".tile:visible")).to_have_count(0)
        await page.locator("#plan summary").first.click()
        await expect(page.locator(".tile:visible")).to_have_count(40)
        await assert_usable(page, accessibility=False)
        await tile(page, "onerror").click()
        await page.fill("#counted", "2")
        await page.click("#send")
        await expect(page.locator("#message")).to_contain_text(f"People in {MARKUP} now")
        await page.fill("#search", "SALLÉ 399")
        await expect(page.locator(".tile:visible .name")).to_have_text(["Salle 399"])
        await page.click("[data-tab=clearing]")
        await page.get_by_role("checkbox").click()
        await expect(page.get_by_text("Rooms checked: 1 of 400")).to_be_visible()
        await expect(page.locator("img")).to_have_count(1)
