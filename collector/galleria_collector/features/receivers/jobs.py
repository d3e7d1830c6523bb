"""The survey of the site, as a job."""

from math import inf

from pydantic import Field

from galleria_analytics.files import format_time
from galleria_analytics.rooms.survey.summary import Survey, survey
from galleria_collector.features.calibration.learned import latest_sightings, placed_since
from galleria_collector.http.bodies import Body
from galleria_collector.jobs.task import Job, task


class SurveyLength(Body):
    minutes: float = Field(60, ge=1, le=1440, description="Up to the latest sighting")


class SurveyOfPeriod(Survey):
    start: str
    end: str


@task("survey")
def survey_site(job: Job, params: SurveyLength) -> SurveyOfPeriod:
    """What to mend, from the latest sightings since the plan last moved a receiver."""
    last = job.store.sightings.start_of_last(0, -inf, job.now)
    start = max(last - 60 * params.minutes, placed_since(job.store, job.plan))
    sightings = latest_sightings(job.store, start, job.now)
    return {
        **survey(sightings, job.plan, job.progress),
        "start": format_time(float(sightings.time.min()), job.plan),
        "end": format_time(float(sightings.time.max()), job.plan),
    }
