"""The plots of what was measured."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from galleria_analytics.arrays import Floats
from galleria_analytics.patterns.records import PatternPortrait
from galleria_analytics.stats.distributions import DwellHistogram
from galleria_analytics.stats.summary import RoomFlow
from galleria_collector.features.report.crowds import Crowds
from galleria_collector.features.report.figure import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    ROOM_COLOURS,
    clock_axis,
    label,
    panels,
    picture,
)
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_as, written
from galleria_sim.advice.schedule import ScheduleAdvice
from galleria_sim.advice.split import SplitAdvice


@picture
def arrivals(clock_minutes: Floats, people: Floats, by_day: dict[date, int]) -> Figure:
    """Entries by time of day and, over several days, by day."""
    figure, axes = panels(1 if len(by_day) == 1 else 2, height=1.7)
    edges = np.arange(clock_minutes.min() // 15, clock_minutes.max() // 15 + 2) * 15
    weights = people / len(by_day)
    axes[0].hist(clock_minutes, edges.tolist(), weights=weights, color=BLUE, rwidth=0.85)
    axes[0].set_title(
        tr("People entering in 15 minutes, daily mean")
        if len(by_day) > 1
        else tr("People entering in 15 minutes")
    )
    clock_axis(axes[0], float(np.ptp(edges)), 11 // len(axes))
    if len(by_day) > 1:
        axes[1].bar([day.toordinal() for day in by_day], list(by_day.values()), color=BLUE)
        axes[1].xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes[1].xaxis.set_major_formatter(lambda day, _: written(date.fromordinal(round(day)), "%d %b"))
        axes[1].set_title(tr("People a day"))
    return figure


@picture
def occupancy(crowds: Crowds, plan: Plan, places: Sequence[int]) -> Figure:
    """A panel a place; the one after the last room is the whole museum."""
    figure, axes = panels(len(places), height=1.45)
    for panel, place in zip(axes, places, strict=True):
        room = plan.rooms[place] if place < len(plan.rooms) else None
        if len(crowds.over_by_day) > 1:
            panel.fill_between(
                crowds.minutes, crowds.least[:, place], crowds.most[:, place], color=BLUE, alpha=0.2, lw=0
            )
        panel.plot(crowds.minutes, crowds.mean[:, place], color=BLUE, lw=0.8)
        if room and room.capacity:
            panel.axhline(room.capacity, color=RED, lw=0.9, ls="--")
        panel.set_title(label(room.name) if room else tr("People in the whole museum"))
        panel.set_ylim(bottom=0)
        clock_axis(panel, len(crowds.minutes), 11 // min(3, len(places)) + 1)
    return figure


@picture
def dwell(places: Sequence[tuple[str, DwellHistogram]]) -> Figure:
    """Each place's name and histogram of minutes spent, with its Weibull fit."""
    figure, axes = panels(len(places), across=4 if len(places) > 6 else 3, height=1.35)
    for panel, (name, bars) in zip(axes, places, strict=True):
        edges = np.array(bars["edges_seconds"]) / 60
        panel.stairs(bars["counts"], edges, fill=True, color=BLUE, alpha=0.45)
        if bars["fitted"]:
            panel.plot((edges[1:] + edges[:-1]) / 2, bars["fitted"], color=INK, lw=1)
        panel.set_title(label(name, 20))
        panel.set_xlim(left=0)
    figure.supxlabel(tr("minutes spent"), fontsize=8)
    figure.supylabel(tr("visits"), fontsize=8)
    return figure


@picture
def flows(moves: Sequence[RoomFlow], names: dict[str, str]) -> Figure:
    """Between the rooms in `names`: the percent of the moves out of each row that go to each column."""
    position = {room: place for place, room in enumerate(names)}
    shares = np.zeros((len(names), len(names)))
    for move in moves:
        if move["from"] in position and move["to"] in position:
            shares[position[move["from"]], position[move["to"]]] = 100 * move["share"]
    figure, (panel,) = panels(1, height=1 + 0.22 * len(names))
    panel.pcolormesh(
        np.ma.masked_equal(shares, 0), cmap="Blues", vmin=-10, vmax=100, edgecolors="#e6e8ec", lw=0.5
    )
    for row, column in np.argwhere(shares >= 0.5):
        share = shares[row, column]
        colour = "white" if share > 55 else INK
        panel.text(column + 0.5, row + 0.5, f"{share:.0f}", ha="center", va="center", color=colour)
    labels, middles = [label(name, 20) for name in names.values()], np.arange(len(names)) + 0.5
    panel.set_xticks(middles, labels, rotation=30, ha="right", rotation_mode="anchor")
    panel.set_yticks(middles, labels)
    panel.invert_yaxis()
    panel.set(xlabel=tr_as("room", "to"), ylabel=tr_as("room", "from"))
    return figure


@picture
def routes(clusters: Sequence[PatternPortrait], plan: Plan) -> Figure:
    """A strip for each pattern's typical visit. Numbers tell the rooms apart where colours cannot."""
    figure, (panel,) = panels(1, height=0.95 + 0.3 * len(clusters))
    longest = max(cluster["strip"][-1][2] for cluster in clusters) / 60
    seen = sorted({plan.index[stay[0]] for cluster in clusters for stay in cluster["strip"]})
    for row, cluster in enumerate(clusters):
        rooms = [plan.index[stay[0]] for stay in cluster["strip"]]
        spans = [(start / 60, (end - start) / 60) for _, start, end in cluster["strip"]]
        colours = [ROOM_COLOURS[room % len(ROOM_COLOURS)] for room in rooms]
        panel.broken_barh(spans, (row - 0.38, 0.76), facecolors=colours, edgecolor="white", lw=0.4)
        for room, (start, length) in zip(rooms, spans, strict=True):
            if length > longest * len(str(room + 1)) / 70:
                panel.text(start + length / 2, row, str(room + 1), ha="center", va="center", size=7)
    panel.set_yticks(range(len(clusters)), [chr(ord("A") + row) for row in range(len(clusters))])
    panel.invert_yaxis()
    panel.set(xlabel=tr("minutes since entering"), xlim=(0, max(longest, 1)))
    keys = [
        Patch(
            color=ROOM_COLOURS[room % len(ROOM_COLOURS)],
            label=f"{room + 1} {label(plan.rooms[room].name, 20)}",
        )
        for room in seen[:20]
    ]
    figure.set_figheight(figure.get_figheight() + 0.16 * (len(keys) // 5))
    figure.legend(handles=keys, loc="outside lower center", ncols=5, fontsize=7, handlelength=1)
    return figure


@picture
def advice(split: SplitAdvice, schedule: ScheduleAdvice | None, rooms: dict[str, str]) -> Figure:
    """Minutes over by room under today's and the best split, and the timetables' trade-off."""
    figure, axes = panels(2 if schedule else 1, height=max(2.1, 0.6 + 0.22 * len(rooms)))
    rows = np.arange(len(rooms))
    for scheme, name, colour, shift in (
        (split["current"], tr("today"), GREY, -0.2),
        (split["best"], tr("best split"), BLUE, 0.2),
    ):
        minutes = [scheme["rooms"][room]["minutes_over"] for room in rooms]
        axes[0].barh(rows + shift, minutes, 0.4, color=colour, label=name)
    axes[0].set_yticks(rows, [label(name, 20) for name in rooms.values()])
    axes[0].invert_yaxis()
    axes[0].set(title=tr("Minutes over capacity a day"), xlim=(0, max(1, axes[0].get_xlim()[1])))
    axes[0].legend(loc="lower right")
    if schedule:
        curve = [(point["visitors"], point["minutes_over"]) for point in schedule["trade_off"]]
        axes[1].plot(*zip(*curve, strict=True), ".-", color=BLUE, label=tr("best timetables"))
        for marked, name, colour, mark in (
            (schedule["current"], tr("today"), GREY, "s"),
            (schedule["simple"], tr("simple"), ORANGE, "D"),
        ):
            if marked:
                axes[1].plot(marked["visitors"], marked["minutes_over"], mark, color=colour, label=name)
        axes[1].set(title=tr("Minutes over, by visitors a day"))
        axes[1].legend(loc="upper left")
    return figure
