"""The collector's disk, its database and its archive."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_floorplans import Plan
from galleria_floorplans.language import tr, tr_n


@dataclass(frozen=True)
class DiskFilling(Trouble):
    free_bytes: int
    hours_left: float | None

    def words(self, plan: Plan) -> Words:
        free = self.free_bytes
        left = (
            tr("{size:.1f} GB left", size=free / 1e9)
            if free >= 1e9
            else tr("{size:.0f} MB left", size=free / 1e6)
        )
        advice = tr("Free some space, or start the collector with --keep-sightings.")
        if (hours := self.hours_left) is not None:
            lasts = (
                tr("less than a day") if hours < 24 else tr_n("about {n} day", "about {n} days", hours / 24)
            )
            left, advice = (
                f"{lasts}, {left}",
                tr("At this rate it is full in {days}.", days=lasts) + " " + advice,
            )
        return Words(
            tr("The collector's disk is filling: {left}", left=left),
            advice,
            tr("The collector's disk has room again"),
            tr("The collector's disk was filling: {left}", left=left),
        )


@dataclass(frozen=True)
class StoreRefuses(Trouble):
    error: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("The collector cannot store packets"),
            tr(
                "{error} Counts and alerts go on, and receivers keep what they hear until it is mended.",
                error=self.error,
            ),
            tr("The collector can store packets again"),
            tr("The collector could not store packets"),
        )


@dataclass(frozen=True)
class DatabaseDamaged(Trouble):
    folder: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("The collector's database is damaged"),
            tr(
                "Live counts go on, but history may be wrong. Call the technician, to stop the collector and "
                "run `galleria restore BACKUP --replace --data {folder}`.",
                folder=self.folder,
            ),
            tr("The collector's database is sound again"),
            tr("The collector's database was damaged"),
        )


@dataclass(frozen=True)
class ArchiveDamaged(Trouble):
    folder: str
    files: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        which = listed(self.files, most=1)
        return Words(
            tr("The archive is damaged: {which}", which=which),
            tr(
                "Live counts are not affected. Tell the technician, to run "
                "`galleria archive --repair-from BACKUP --data {folder}`.",
                folder=self.folder,
            ),
            tr("The archive is sound again"),
            tr("The archive was damaged: {which}", which=which),
        )


@dataclass(frozen=True)
class ArchivingFails(Trouble):
    error: str

    def words(self, plan: Plan) -> Words:
        return Words(
            tr("The night's archiving failed"),
            tr("Nothing is lost, but the disk fills faster. Tell the technician: {error}", error=self.error),
            tr("Archiving works again"),
            tr("The night's archiving had failed"),
        )
