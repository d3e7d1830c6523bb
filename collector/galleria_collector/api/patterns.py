"""Saved sets of patterns. The job `save_patterns` makes them."""

import asyncio

from galleria_collector.bodies import Json
from galleria_collector.routing import ApiError, Call, route
from galleria_collector.tasks.analysis import PATTERNS


@route("GET", "/v1/patterns", "List the saved sets of patterns")
async def list_patterns(call: Call) -> Json:
    """{saved: [{name, who, when, metric, patterns}]}, newest first; `patterns` is how many the set holds."""
    documents = await asyncio.to_thread(call.collector.store.documents.list, PATTERNS, newest_first=True)
    return {
        "saved": [
            {
                "name": document.name,
                "who": document.who,
                "when": call.collector.iso(document.when),
                "metric": document.body["metric"],
                "patterns": len(document.body["patterns"]),
            }
            for document in documents
        ]
    }


@route("GET", "/v1/patterns/{name}", "Fetch a saved set of patterns")
async def get_patterns(call: Call) -> Json:
    """The same JSON as `galleria cluster --save` writes and `--against` reads."""
    document = await asyncio.to_thread(call.collector.store.documents.get, PATTERNS, call.path["name"])
    if document is None:
        raise _unknown(call)
    return dict(document.body)


@route("DELETE", "/v1/patterns/{name}", "Delete a saved set of patterns")
async def delete_patterns(call: Call) -> Json:
    """{}, or 404 if there is no such set."""
    if not await asyncio.to_thread(call.collector.store.documents.delete, PATTERNS, call.path["name"]):
        raise _unknown(call)
    return {}


def _unknown(call: Call) -> ApiError:
    return ApiError(404, f"No patterns are saved as {call.path['name'][:200]!r}.")
