"""The report, from files and from a collector."""

import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from galleria_analytics.files import write_visits
from galleria_analytics.visits import Visits
from galleria_collector.features.alerts.records import alerts_between
from galleria_collector.features.forecasts.records import SCORES
from galleria_collector.features.receivers.records import Outage, save_outage
from galleria_collector.features.report.page import period_in_words
from galleria_collector.store import Store
from galleria_console.cli import main
from galleria_floorplans import parse_plan
from tests.support.advice import TICKETS, ring_text
from tests.support.collector import NOON, SMALL_PLAN, running_collector, until

SECTIONS = [
    "visitors",
    "capacity",
    "occupancy",
    "dwell",
    "flows",
    "patterns",
    "alerts",
    "forecasts",
    "gaps",
    "advice",
]
AWKWARD = "<script>$x^$ 館"
TEN = NOON - 7200


class Report(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self._section, self._texts = set(), [], "top", {"top": ""}
        self.feed(html)
        self.text = {section: " ".join(text.split()) for section, text in self._texts.items()}

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]
        if tag == "section":
            self._section = dict(attributes)["id"]
        self._texts[self._section] = self._texts.get(self._section, "") + " " * (tag in ("td", "dd"))

    def handle_data(self, data):
        self._texts[self._section] += data

    @property
    def plots(self):
        """The words in each plot, which must be well-formed SVG inside the page."""
        images = (
            base64.b64decode(address.removeprefix("data:image/svg+xml;base64,")) for address in self.addresses
        )
        return ["".join(ElementTree.fromstring(image).itertext()) for image in images]


def report(*arguments):
    result = CliRunner().invoke(main, ["report", *map(str, arguments), "--out", "-"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return Report(result.stdout)


def files(folder, stays, flags=None, **plan):
    text = ring_text(capacity=25, name=AWKWARD, **plan)
    (folder / "plan.toml").write_text("people_per_beacon = 2\n" + text, encoding="utf-8")
    with (folder / "visits.csv").open("w", encoding="utf-8", newline="") as stream:
        write_visits(Visits.from_stays(stays, flags=flags), parse_plan(text), stream)
    return folder / "visits.csv", "--plan", folder / "plan.toml"


def test_a_report_from_files_counts_right_fetches_nothing_and_shows_text_as_typed(tmp_path):
    # Visit n is in r0 for the first n + 1 minutes, so 13 or more of the 30 are there for 18 minutes.
    stays = [(f"v{n}", 0, TEN, TEN + 60 * (n + 1)) for n in range(30)]
    stays += [(f"v{n}", 1, TEN + 60 * (n + 1), TEN + 60 * (n + 4)) for n in range(30)]
    # An early slot leaves a timetable the room to spread the visitors out.
    head = TICKETS.replace('["10:00"', '["07:00", "10:00"')
    page = report(*files(tmp_path, [*stays, ("odd", 0, TEN, TEN + 3000)], {"odd": "<b>too still"}, head=head))
    assert list(page.text)[1:] == SECTIONS
    assert "Tuesday 2 June 2026" in page.text["top"] and "31 tracked visits 62" in page.text["top"]
    # Each stands for two, give or take, so the minutes over stay 18 and the peak gets a range.
    assert f"{AWKWARD} 0 25 18 60 47–73 10:00" in page.text["capacity"]
    assert f"{AWKWARD} 0 to {AWKWARD} 1 (30 times)" in page.text["flows"]
    assert "11:00 to 12:00" in page.text["gaps"] and "<b>too still" in page.text["gaps"]
    assert "made from files" in page.text["alerts"] and "Best timetable" in page.text["advice"]
    assert not page.tags & {"script", "link", "b"}
    assert len(page.plots) >= 6 and any(f"{AWKWARD} 0" in words for words in page.plots)


@pytest.mark.parametrize("stays", [[], [("v", 0, TEN, float("inf"))], [("v", 0, TEN, TEN + 5)]])
def test_with_next_to_no_data_each_section_says_so(tmp_path, stays):
    page = report(*files(tmp_path, stays), "--no-advice")
    assert list(page.text)[1:] == SECTIONS
    assert re.search("No visit|at least", page.text["patterns"]) and "left out" in page.text["advice"]


def test_a_range_of_real_days_without_capacities(data):
    folder = data / "science-gallery"
    page = report(folder / "visits.csv", "--plan", folder / "plan.toml")
    assert "The first 31 of 46 days" in page.text["visitors"]
    assert "no room a capacity" in page.text["capacity"] and "no room a capacity" in page.text["advice"]


def test_the_visits_are_never_written_over(tmp_path):
    visits, *plan = map(str, files(tmp_path, [("v", 0, TEN, TEN + 5)]))
    result = CliRunner().invoke(main, ["report", visits, *plan, "--out", visits])
    assert result.exit_code == 2 and (tmp_path / "visits.csv").read_text().startswith("visit,")


async def test_a_collectors_report_has_its_alerts_and_outages_and_says_when_it_is_simulated(tmp_path):
    async with running_collector(tmp_path, mode="demo") as h:
        h.store.visits.save(Visits.from_stays([("v", 0, TEN, TEN + 600)], {"v": "b"}), h.plan)
        save_outage(h.store, Outage("G", "silent", TEN, TEN + 900))
        score = {
            "minutes": 30,
            "moment": TEN,
            "error": 2,
            "no_change": 5,
            "usual": None,
            "held": 0.9,
            "width": 7,
        }
        h.store.documents.put(SCORES, "one", score, when=TEN)
        await h.stand({f"b{number}": "vault" for number in range(5)}, seconds=240, every=10)
        await until(lambda: alerts_between(h.store, h.plan, NOON, h.now))
        page = Report((await h.job("report", {"advice": False}, h.read_only_token))["html"])
    assert "Simulated data" in page.text["top"] and "until 12:04" in page.text["top"]
    assert "Vault was over its capacity" in page.text["capacity"] and "Vault" in page.text["alerts"]
    assert (
        "G Gallery silent 10:00 10:15 missing" in page.text["gaps"]
        and "5 visits had not ended" in page.text["gaps"]
    )
    assert "30 1 2.0 5.0 – 90%" in page.text["forecasts"]
    stored = report("--data", tmp_path, "--from", "2026-06-02", "--to", "2026-06-02", "--no-advice")
    assert "Vault" in stored.text["alerts"] and "G Gallery silent" in stored.text["gaps"]


def test_part_of_a_day_has_its_own_people_and_no_timetable_that_saves_nothing(tmp_path):
    plan = parse_plan("people_per_beacon = 2\n" + ring_text(capacity=500))
    stays = [(f"v{n}", 0, TEN + 3600 * (n >= 7), TEN + 3600 * (n >= 7) + 600) for n in range(10)]
    with Store.open(tmp_path, write=True) as store:
        store.plans.adopt(plan, 0)
        store.visits.save(Visits.from_stays(stays, {name: name for name, *_ in stays}), plan)
    page = report("--data", tmp_path, "--from", "2026-06-02T11:00", "--to", "2026-06-02T11:47")
    assert "3 tracked visits 6 " in page.text["top"] and "2026 3 6 " in page.text["visitors"]
    advice = page.text["advice"]
    assert advice.startswith("Advice Too few") and "Keep today's admission" in advice
    assert "-0" not in advice and "Best timetable" not in advice


def test_periods_name_times_only_within_a_day():
    midnight = NOON - 12 * 3600
    assert period_in_words(SMALL_PLAN, midnight, midnight + 2 * 86_400) == "2 June 2026 to 3 June 2026"
    assert period_in_words(SMALL_PLAN, TEN, NOON) == "Tuesday 2 June 2026, from 10:00 until 12:00"
