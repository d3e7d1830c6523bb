import asyncio

from galleria_collector.features.forecasts.jobs import ForecastResult
from galleria_collector.features.forecasts.records import CLAIMS, CLAIMS_FORMAT, TrackRecord
from galleria_collector.live.replies import LiveForecast
from galleria_sim.forecast.scoring import ForecastClaim
from tests.support.collector import running_collector, until
from tests.support.declared import as_declared

CROWD = {f"b{number}": "vault" for number in range(12)}


async def test_a_forecast_starts_from_the_live_rooms_and_takes_a_what_if(tmp_path):
    async with running_collector(tmp_path) as h:
        await h.stand(CROWD, seconds=50)
        result = await h.job("forecast", {"twin": "tvmm", "what_if": {"coach": 50}})
        as_declared(ForecastResult, result)
        assert result["rooms"]["vault"][0]["mean"] == 12
        assert result["warnings"][0]["room"] == "vault"
        assert (result["twin"]["kind"], result["twin"]["source"]) == ("tvmm", "guessed")
        assert result["changed"]["museum"][5]["mean"] > result["museum"][5]["mean"] + 45
        assert result["record"]["forecasts"] == 0


async def test_imported_bookings_reach_the_forecast(tmp_path):
    async with running_collector(tmp_path) as h:
        rows = [{"time": "2026-06-02T12:20:00+02:00", "entrance": "hall", "visitors": 40}]
        await h.request("POST", "/v1/bookings", json={"rows": rows})
        arrivals = as_declared(ForecastResult, await h.job("forecast", {}))["arrivals"]
        assert arrivals["source"] == "bookings"
        assert abs(arrivals["people"] - 40) <= 2


async def test_an_alert_from_a_forecast_with_no_history_is_called_a_guess(tmp_path):
    async with running_collector(tmp_path) as h:
        rows = [{"time": "2026-06-02T12:10:00+02:00", "entrance": "hall", "visitors": 60}]
        await h.request("POST", "/v1/bookings", json={"rows": rows})
        await h.stand({"b1": "hall"}, seconds=70)

        async def forecast_alerts():
            await h.step(1)
            return [each for each in (await h.get("/v1/live"))["alerts"] if each["kind"] == "forecast"]

        assert all(each["text"].endswith("(a guess)") for each in await until(forecast_alerts))


async def test_forecasts_are_made_kept_and_scored_until_the_receivers_fall_silent(tmp_path):
    async with running_collector(tmp_path) as h:
        live, documents = h.collector.live, h.collector.store.documents
        await h.stand(CROWD, seconds=70)
        await until(lambda: live.forecast)
        assert as_declared(LiveForecast, live.forecast)["warnings"][0]["room"] == "vault"
        (claim,) = await asyncio.to_thread(documents.list, CLAIMS, version=CLAIMS_FORMAT)
        as_declared(ForecastClaim, claim.body)

        async def scored():
            await h.stand(CROWD, seconds=60)
            return (await h.get("/v1/forecasts/record"))["forecasts"]

        await h.stand(CROWD, seconds=900)
        await until(scored)
        first = as_declared(TrackRecord, await h.get("/v1/forecasts/record"))["recent"][0]
        assert (first["minutes"], first["actual"], first["no_change"]) == (15, 12, 0)
        assert first["expected"] == round(sum(claim.body["ahead"]["15"]["mean"]), 1)

        async def withdrawn():
            await h.step(300)
            return live.forecast is None

        await until(withdrawn)
