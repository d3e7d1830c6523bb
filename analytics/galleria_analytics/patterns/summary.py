"""The patterns in a set of visits, ready for JSON."""

from dataclasses import dataclass

import numpy as np
from typing_extensions import TypedDict

from galleria_analytics.arrays import OUT, Ints, Progress, no_progress
from galleria_analytics.patterns.clustering import SAMPLE_SIZE, Clustering, cluster_visits
from galleria_analytics.patterns.companions import find_companions
from galleria_analytics.patterns.habits import HabitComparison, compare_habits
from galleria_analytics.patterns.itineraries import Itineraries
from galleria_analytics.patterns.medoids import COVERED, TYPICAL_ENOUGH, Medoids, find_medoids
from galleria_analytics.patterns.metric import most_and_least_common, trajectory_distances
from galleria_analytics.patterns.notes import RELIABLE_VISITS, pattern_notes
from galleria_analytics.patterns.portraits import Portraits
from galleria_analytics.patterns.records import PatternPortrait, VisitPortrait
from galleria_analytics.patterns.saved import SavedPatterns, save_medoids, save_patterns
from galleria_analytics.patterns.space import Metric, fit_space
from galleria_analytics.patterns.tree import Linkage
from galleria_analytics.stats.scale import brief_visits
from galleria_analytics.stats.selection import Selection, VisitsUsed
from galleria_analytics.visits import Visits
from galleria_floorplans import Plan
from galleria_floorplans.language import tr

FEWEST_VISITS = 2
_CUTS_EACH_WAY = 8


class TreeCut(TypedDict):
    """A pattern has over `p` visits. `significant` counts the patterns with 1, 2, 3… clusters left."""

    clusters: int
    suggested: int
    p: int
    significant: list[int]


class VisitCluster(PatternPortrait):
    significant: bool
    visits: list[str]


class PatternsAtCut(TypedDict):
    clusters: int
    patterns: list[PatternPortrait]


class PatternSummary(VisitsUsed):
    """`clusters` come largest first. `habits` is null unless there was a saved set to compare with.

    `typicality` is the mean of the patterns' own, by their visits.
    """

    notes: list[str]
    reliable: bool
    typicality: float
    metric: Metric
    linkage: Linkage
    alpha: float
    beta: float
    sampled: int
    cut: TreeCut
    clusters: list[VisitCluster]
    most_common: VisitPortrait
    least_common: VisitPortrait
    companions: list[list[str]]
    companions_reliable: bool
    habits: HabitComparison | None


@dataclass(frozen=True)
class Method:
    """How to cluster. Left as None, the metric, the number of clusters and p follow from the data."""

    metric: Metric | None = None
    linkage: Linkage = "centroid"
    alpha: float = 1.0
    beta: float = 1.0
    clusters: int | None = None
    p: int | None = None
    sample_size: int = SAMPLE_SIZE
    seed: int = 0

    @property
    def leaves_the_choice(self) -> bool:
        """Any setting of the paper's clustering is a wish for that clustering."""
        return (self.metric, self.linkage, self.alpha, self.beta) == (None, "centroid", 1, 1)


class Patterns:
    """The finished, unflagged visits, clustered."""

    def __init__(
        self, visits: Visits, plan: Plan, method: Method | None = None, progress: Progress = no_progress
    ) -> None:
        self.plan, self.method, self.selection = plan, method or Method(), Selection.of(visits)
        self.selection.require(FEWEST_VISITS, tr("Patterns need"), RELIABLE_VISITS)
        self.visits, how = self.selection.finished, self.method
        if how.metric != "rooms":
            space = fit_space(self.visits, plan, how.metric, how.alpha, how.beta)
            self._use(
                cluster_visits(
                    self.visits,
                    plan,
                    space,
                    how.linkage,
                    p=how.p,
                    sample_size=how.sample_size,
                    seed=how.seed,
                    progress=progress,
                )
            )
        if how.metric == "rooms" or (how.leaves_the_choice and not self._tree_is_typical()):
            self._use(
                find_medoids(Itineraries.of(self.visits, len(plan.rooms)), how.p, how.sample_size, how.seed)
            )

    def _use(self, clustering: Clustering | Medoids) -> None:
        self.clustering = clustering
        self.metric: Metric = "rooms" if isinstance(clustering, Medoids) else clustering.space.metric
        # In one room the clusters are only bands of length, which nobody would call patterns.
        no_routes = len(self.plan.rooms) == 1 and self.method.leaves_the_choice and self.method.p is None
        self._suggested = 1 if no_routes else clustering.best_cut
        self.cut = min(self.method.clusters or self._suggested, clustering.finest_cut)
        self.portraits = Portraits(self.visits, self.plan, clustering)

    def _tree_is_typical(self) -> bool:
        """Whether three visits in four are in patterns whose routes they really follow."""
        patterns = self.portraits.of_patterns(self.significant(self.clustering.best_cut))
        true = [each for each in patterns if each["in_order"] and each["typicality"] >= TYPICAL_ENOUGH]
        return self.metric == "timed" or sum(each["share"] for each in true) >= COVERED

    def nearest(self, visit: Visits, patterns: list[Ints], under_way: bool) -> int:
        """Which of these patterns one visit is most like. One under way counts as far as it has come."""
        clustering = self.clustering
        if isinstance(clustering, Medoids):
            routes = clustering.routes.take(np.array([clustering.medoid_of(each) for each in patterns]))
            return int(
                Itineraries.of(visit, len(self.plan.rooms)).likeness(routes, clustering.ordered).argmax()
            )
        rooms = clustering.space.trajectories(visit, self.plan)[0]
        bins = rooms != OUT if under_way else slice(None)
        centroids = np.array([clustering.centroid(members)[bins] for members in patterns])
        return int(clustering.space.room_distances(self.plan)[centroids, rooms[bins]].sum(axis=1).argmin())

    def significant(self, cut: int | None = None) -> list[Ints]:
        """The members of each cluster large enough to be called a pattern; at least of the largest."""
        clusters = self.clustering.members(cut or self.cut)
        return [members for members in clusters if self.clustering.is_significant(members)] or clusters[:1]

    def saved(self) -> SavedPatterns:
        clusters = self.significant()
        named = list(zip(clusters, self.portraits.of_patterns(clusters), strict=True))
        if isinstance(self.clustering, Medoids):
            return save_medoids(self.clustering, named, self.plan)
        return save_patterns(self.clustering, named, self.plan)

    def other_cuts(self) -> list[PatternsAtCut]:
        """The patterns at this cut and at the plateaus on either side, so a screen can move it at once."""
        cuts = sorted({self.cut, *self.clustering.cuts})
        here = cuts.index(self.cut)
        coarser = cuts[:here]
        # Keep both the root and the neighbours in reach, however many plateaus lie between.
        steps = np.unique(np.linspace(0, here - 1, min(here, 2 * _CUTS_EACH_WAY)).round().astype(int))
        return [
            {"clusters": cut, "patterns": self.portraits.of_patterns(self.significant(cut))}
            for cut in [*(coarser[step] for step in steps), *cuts[here : here + _CUTS_EACH_WAY + 1]]
        ]

    def summary(
        self, against: SavedPatterns | None = None, progress: Progress = no_progress
    ) -> PatternSummary:
        clustering, ids = self.clustering, self.visits.ids
        most, least = self._extremes()
        patterns = self.significant()
        told = dict(
            zip((members[0] for members in patterns), self.portraits.of_patterns(patterns), strict=True)
        )
        companions = find_companions(self.visits, self.plan, self.method.seed, progress)
        return {
            **self.selection.counts(),
            "notes": pattern_notes(self.selection, self.plan, len(clustering.sample)),
            "reliable": len(self.visits) >= RELIABLE_VISITS,
            "typicality": round(
                float(
                    np.average(
                        [each["typicality"] for each in told.values()], weights=list(map(len, patterns))
                    )
                ),
                3,
            ),
            "metric": self.metric,
            "linkage": self.method.linkage,
            "alpha": self.method.alpha,
            "beta": self.method.beta,
            "sampled": len(clustering.sample),
            "cut": {
                "clusters": self.cut,
                "suggested": self._suggested,
                "p": clustering.p,
                "significant": clustering.pattern_counts,
            },
            "clusters": [
                {
                    **(told.get(members[0]) or self.portraits.of_cluster(members)),
                    "significant": clustering.is_significant(members),
                    "visits": [ids[visit] for visit in members],
                }
                for members in clustering.members(self.cut)
            ],
            "most_common": self.portraits.of_visit(most),
            "least_common": self.portraits.of_visit(least),
            "companions": [[ids[visit] for visit in group] for group in companions],
            "companions_reliable": len(self.plan.rooms) > 1 and not brief_visits(self.visits),
            "habits": compare_habits(self.visits, self.plan, against) if against else None,
        }

    def _extremes(self) -> list[int]:
        """By the paper's metric whichever made the clusters: by route alone, hundreds of visits would tie."""
        sample = self.clustering.sample
        if isinstance(self.clustering, Clustering) and self.metric == "timed":
            between = self.clustering.between
        else:
            space = fit_space(self.visits, self.plan, "timed", self.method.alpha, self.method.beta)
            rooms = space.trajectories(self.visits, self.plan)[sample]
            between = trajectory_distances(rooms, rooms, space.room_distances(self.plan))
        return [int(sample[place]) for place in most_and_least_common(between)]


def summarise_patterns(
    visits: Visits, plan: Plan, method: Method | None = None, progress: Progress = no_progress
) -> PatternSummary:
    """Clusters, largest first, and companions. Flagged and unfinished visits are left out and counted."""
    patterns = Patterns(visits, plan, method, lambda share: progress(0.7 * share))
    return patterns.summary(progress=lambda share: progress(0.7 + 0.3 * share))


def largest_pattern(visits: Visits, plan: Plan) -> PatternPortrait | None:
    """None with too few visits."""
    if len(Selection.of(visits).finished) < FEWEST_VISITS:
        return None
    patterns = Patterns(visits, plan, Method(sample_size=1000))
    return patterns.portraits.of_cluster(patterns.significant()[0])
