"""The collector's disk, its database and its archive."""

from dataclasses import dataclass

from galleria_collector.features.alerts.troubles.trouble import Trouble, Words, listed
from galleria_floorplans import Plan


@dataclass(frozen=True)
class DiskFilling(Trouble):
    free_bytes: int
    hours_left: float | None

    def words(self, plan: Plan) -> Words:
        free = self.free_bytes
        left = f"{free / 1e9:.1f} GB left" if free >= 1e9 else f"{free / 1e6:.0f} MB left"
        advice = "Free some space, or start the collector with --keep-sightings."
        if self.hours_left is not None:
            days = round(self.hours_left / 24)
            lasts = (
                "less than a day" if self.hours_left < 24 else f"about {days} day{'s' if days > 1 else ''}"
            )
            left, advice = f"{lasts}, {left}", f"At this rate it is full in {lasts}. {advice}"
        return Words(
            f"The collector's disk is filling: {left}",
            advice,
            "The collector's disk has room again",
            f"The collector's disk was filling: {left}",
        )


@dataclass(frozen=True)
class StoreRefuses(Trouble):
    error: str

    def words(self, plan: Plan) -> Words:
        return Words(
            "The collector cannot store packets",
            f"{self.error} Counts and alerts go on, and receivers keep what they hear until it is mended.",
            "The collector can store packets again",
            "The collector could not store packets",
        )


@dataclass(frozen=True)
class DatabaseDamaged(Trouble):
    folder: str

    def words(self, plan: Plan) -> Words:
        return Words(
            "The collector's database is damaged",
            "Live counts go on, but history may be wrong. Call the technician, to stop the collector and run "
            f"`galleria restore BACKUP --replace --data {self.folder}`.",
            "The collector's database is sound again",
            "The collector's database was damaged",
        )


@dataclass(frozen=True)
class ArchiveDamaged(Trouble):
    folder: str
    files: tuple[str, ...]

    def words(self, plan: Plan) -> Words:
        which = listed(self.files, most=1)
        return Words(
            f"The archive is damaged: {which}",
            "Live counts are not affected. Tell the technician, to run "
            f"`galleria archive --repair-from BACKUP --data {self.folder}`.",
            "The archive is sound again",
            f"The archive was damaged: {which}",
        )


@dataclass(frozen=True)
class ArchivingFails(Trouble):
    error: str

    def words(self, plan: Plan) -> Words:
        return Words(
            "The night's archiving failed",
            f"Nothing is lost, but the disk fills faster. Tell the technician: {self.error}",
            "Archiving works again",
            "The night's archiving had failed",
        )
