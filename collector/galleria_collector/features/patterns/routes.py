"""Saved sets of patterns. The job `save_patterns` makes them."""

import asyncio

from typing_extensions import TypedDict

from galleria_analytics.files import format_time
from galleria_analytics.patterns.saved import FORMAT, SavedPatterns, open_patterns
from galleria_analytics.patterns.space import Metric
from galleria_collector.features.patterns.jobs import PATTERNS
from galleria_collector.http.resends import safe_to_resend
from galleria_collector.http.routing import ApiError, Call, route
from galleria_floorplans.language import tr


class PatternSetEntry(TypedDict):
    """`patterns` is how many the set holds."""

    name: str
    who: str
    when: str
    metric: Metric
    patterns: int


class PatternSetList(TypedDict):
    saved: list[PatternSetEntry]


class PatternSetDeleted(TypedDict):
    pass


@route("GET", "/v1/patterns", "List the saved sets of patterns")
async def list_patterns(call: Call) -> PatternSetList:
    """Newest first."""
    documents = await asyncio.to_thread(
        call.collector.store.documents.list, PATTERNS, version=FORMAT, newest_first=True
    )
    return {
        "saved": [
            {
                "name": document.name,
                "who": document.who,
                "when": format_time(document.when, call.collector.plan),
                "metric": document.body["metric"],
                "patterns": len(document.body["patterns"]),
            }
            for document in documents
        ]
    }


@route("GET", "/v1/patterns/{name}", "Fetch a saved set of patterns")
async def get_patterns(call: Call) -> SavedPatterns:
    """The same JSON as `galleria cluster --save` writes and `--against` reads."""
    document = await asyncio.to_thread(
        call.collector.store.documents.get, PATTERNS, call.path["name"], FORMAT
    )
    if document is None:
        raise _unknown(call)
    return open_patterns(document.body, document.name)


@route("DELETE", "/v1/patterns/{name}", "Delete a saved set of patterns")
@safe_to_resend()
async def delete_patterns(call: Call) -> PatternSetDeleted:
    """404 if there is no such set."""
    if not await asyncio.to_thread(call.collector.store.documents.delete, PATTERNS, call.path["name"]):
        raise _unknown(call)
    return {}


def _unknown(call: Call) -> ApiError:
    return ApiError(404, tr("No patterns are saved as {name!r}.", name=call.path["name"][:200]))
