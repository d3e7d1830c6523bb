"""A turnstile's log also lists the tickets that it turned away."""

import re
import shlex

from galleria_analytics.arrays import Bools
from galleria_analytics.files.account import Account
from galleria_analytics.files.columns import Pick
from galleria_analytics.files.kinds.statuses import UNKNOWN
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import bare, meanings_of
from galleria_analytics.files.table import Table

_TURNED_AWAY = "turned away"
_TITLE = re.compile(r"result|risultat|ergebnis|outcome|esito|stat(us|o|ut)\b|estado|^(valid[eo]?|gultig)$")
_DENIED = re.compile(
    r"\b(denied|reject|refus|declined|invalid[eo]?\b|negat[oa]|rifiutat|respint|abgelehnt|abgewiesen|"
    r"verweigert|ungultig|rejet|denegad|rechazad)"
)
_FAILED = re.compile(r"\b(not?|non|nicht|ko|nok|nein|false|fail\w*|expired|already|duplicate)\b|^0$")
_GRANTED = re.compile(
    r"\b(ok\b|accept|grant|allow|admit|valid|succe|consentit|accettat|aut[oh]+ri[sz]|gultig|erlaubt|gewahrt|"
    r"akzeptiert|aceptad|permitid)|^(yes|si|ja|oui|true|1)$"
)


def match_results(matching: Matching, one_a_row: bool) -> None:
    """Beside counts of whole periods, a status is more likely the sensor's, and only plain denials count."""
    if matching.is_settled("status"):
        return
    header, stated = matching.header.cells, matching.layout.stated

    def tells(at: int) -> bool:
        if meanings_of(header[at]) & {"sensor", "door", "room", "name", "device"}:
            return False
        cells = {bare(cell) for (cell,) in matching.cells_of(at)}
        is_named = _TITLE.search(bare(header[at].strip()))
        return any(map(_DENIED.search, cells)) or (
            one_a_row and bool(is_named or all(_GRANTED.search(cell) and cell != "1" for cell in cells))
        )

    def verdict(cell: str) -> str:
        text = bare(cell.strip()).replace("_", " ")
        if (keep := stated.get(bare(cell.strip()))) is not None:
            return "" if keep else _TURNED_AWAY
        # Under "Result", 0 is as often a code for success.
        if text in ("0", "1") and not is_flag:
            return UNKNOWN + text
        if _DENIED.search(text) or _FAILED.search(text):
            return _TURNED_AWAY
        return "" if not text or _GRANTED.search(text) else UNKNOWN + cell.strip()[:40]

    given = matching.given("status")
    if found := given.positions if given else tuple(filter(tells, matching.free())):
        is_flag = bool(_GRANTED.match(bare(header[found[0]])))
        matching.picks["status"] = Pick(
            found, "given" if given else "name", lambda *cells: max(map(verdict, cells))
        )


def turned_away(table: Table, account: Account) -> Bools:
    codes, verdicts = table.coded("status")
    for code, verdict in enumerate(verdicts):
        if verdict.startswith(UNKNOWN):
            keep, drop = (shlex.quote(f"{name}={verdict[1:]}") for name in ("keep", "drop"))
            remedy = f"Give --column {keep} if these people passed, or --column {drop} if not."
            table.refuse(codes == code, f"the result {quote(verdict[1:])} is not known. {remedy}")
    away: Bools = codes == (verdicts.index(_TURNED_AWAY) if _TURNED_AWAY in verdicts else -1)
    account.leave_out(int(away.sum()), _TURNED_AWAY)
    return away
