from galleria_collector.features.feature import Feature
from galleria_collector.features.storage import damage, disk, jobs, nights, routes
from galleria_collector.http.routing import routes_in
from galleria_collector.jobs.task import tasks_in

STORAGE = Feature(
    routes=routes_in(routes),
    jobs=tasks_in(jobs),
    alert_sources={"the disk": disk.watch_disk, "the check for damage": damage.watch_damage},
    loops={
        "measuring the disk": disk.keep_measuring,
        "archiving": nights.keep_archiving,
        "checking the database": damage.keep_checking_database,
        "checking the archive": damage.keep_checking_archive,
    },
)
