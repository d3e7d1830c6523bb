"""The page's own files and words. Anyone may fetch them, so they say nothing of the museum."""

from functools import cache
from pathlib import Path

from aiohttp import web
from typing_extensions import TypedDict

from galleria_collector.features.floor.words import WORDS
from galleria_collector.http.routing import Call, route
from galleria_floorplans.language import current_language, languages, tr

FOLDER = Path(__file__).with_name("page")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


class PageWords(TypedDict):
    """`languages` gives each one's own name, by its code. The page fills in what stands in braces."""

    language: str
    languages: dict[str, str]
    words: dict[str, str]


@route("GET", "/floor", "The page for a guard's phone", role="anyone", reply=str, media_type="text/html")
async def page(call: Call) -> web.Response:
    return _served("index.html")


@route("GET", "/floor/{name}", "A script or style of that page", role="anyone", reply=str, media_type="*/*")
async def part(call: Call) -> web.Response:
    return _served(call.path["name"])


@route("GET", "/floor/words", "That page's words, in the request's language", role="anyone")
async def words(call: Call) -> PageWords:
    from babel import Locale

    return {
        "language": current_language(),
        "languages": {code: (Locale.parse(code).display_name or code).capitalize() for code in languages()},
        "words": {key: tr(message) for key, message in WORDS.items()},
    }


@cache
def _files() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in FOLDER.iterdir() if path.suffix in _TYPES}


def _served(name: str) -> web.Response:
    if name not in _files():
        raise web.HTTPNotFound
    kind = _TYPES[Path(name).suffix]
    return web.Response(body=_files()[name], content_type=kind, charset="utf-8", headers=_HEADERS)
