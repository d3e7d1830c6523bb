"""From the material to the page."""

import math
from collections.abc import Callable
from datetime import date, datetime

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from galleria_analytics.arrays import Progress, no_progress
from galleria_collector.features.report import sections
from galleria_collector.features.report.advice import advice_section
from galleria_collector.features.report.crowds import measure_crowds
from galleria_collector.features.report.gaps import find_gaps
from galleria_collector.features.report.material import Material
from galleria_collector.features.report.terms import term
from galleria_floorplans import Plan
from galleria_floorplans.language import current_language, tr, tr_as, tr_n, written
from galleria_sim.advice.adviser import part

MOST_ROWS = 31


def write_report(
    material: Material,
    written_at: float,
    *,
    advise: bool = True,
    seed: int = 0,
    progress: Progress = no_progress,
) -> str:
    """HTML with no scripts, and nothing to fetch: the style and the plots are inside it."""
    left_out = {"missing": tr("Advice was left out of this report.")}
    return (
        _environment(material)
        .get_template("report.html")
        .render(
            material=material,
            plan=material.plan,
            period=period_in_words(
                material.plan, material.start, min(material.end, max(material.now, material.start + 1))
            ),
            written=written_at,
            language=current_language(),
            visitors=sections.visitors(material),
            crowding=sections.crowding(material, measure_crowds(material, part(progress, 0, 0.1))),
            stats=sections.statistics(material, seed, part(progress, 0.1, 0.2)),
            patterns=sections.patterns(material, seed, part(progress, 0.25, 0.35)),
            alerts=sections.alerts(material),
            forecasts=sections.forecasts(material),
            gaps=find_gaps(material),
            advice=advice_section(material, seed, part(progress, 0.35, 1)) if advise else left_out,
        )
    )


def period_in_words(plan: Plan, start: float, end: float) -> str:
    """Times are given only where the period begins or ends within a day."""
    first, last = plan.local(start), plan.local(end - 1e-3)
    begins = "" if start == plan.moment(first.date()) else f"{first:%H:%M}"
    ends = "" if end == plan.day_bounds(last.date())[1] else f"{plan.local(end):%H:%M}"
    if first.date() == last.date():
        hours = (begins and tr("from {clock}", clock=begins), ends and tr("until {clock}", clock=ends))
        return ", ".join(
            filter(None, (f"{written(first, '%A')} {_date(first)}", " ".join(filter(None, hours))))
        )
    since, until = f"{_date(first)} {begins}".strip(), f"{_date(last)} {ends}".strip()
    return tr_as("days", "{first} to {last}", first=since, last=until)


def _date(day: date) -> str:
    return written(day, f"{day.day} %B %Y")


def _safe(translate: Callable[..., str]) -> Callable[..., Markup]:
    """The catalogue's words are ours, and stay as they are. Text that is put into them is escaped."""

    def translated(*message: object, **values: object) -> Markup:
        escaped = {name: escape(each) if isinstance(each, str) else each for name, each in values.items()}
        return Markup(translate(*message, **escaped))

    return translated


def _environment(material: Material) -> Environment:
    plan = material.plan
    one_day = plan.local(material.start).date() == plan.local(material.end - 1).date()

    def when(moment: float | str | None) -> str:
        if moment is None or moment == math.inf:
            return "–"
        local = plan.local(datetime.fromisoformat(moment).timestamp() if isinstance(moment, str) else moment)
        plain = one_day and local.date() == plan.local(material.start).date()
        return f"{local:%H:%M}" if plain else written(local, f"{local.day} %b %H:%M")

    environment = Environment(
        loader=PackageLoader("galleria_collector.features.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "MOST_ROWS": MOST_ROWS,
        "tr": _safe(tr),
        "tr_n": _safe(tr_n),
        "tr_as": _safe(tr_as),
    }
    environment.filters |= {
        "when": when,
        "day": lambda moment: _date(plan.local(moment)),
        "whole": lambda number: "–" if number is None else written(round(number), ","),
        "minutes": lambda seconds: (
            "–" if seconds is None else written(seconds / 60, f",.{int(seconds < 597)}f")
        ),
        "percent": lambda share: "–" if share is None else f"{share:.0%}",
        "room": lambda room: plan.rooms[plan.index[room]].name,
        "written": written,
        "term": term,
    }
    return environment
