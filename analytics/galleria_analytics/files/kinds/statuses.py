"""Which orders of a ticket shop's export count: not those cancelled, refunded or unpaid."""

import re
from collections.abc import Callable
from functools import lru_cache

from galleria_analytics.files.cells import to_number
from galleria_analytics.files.columns import Pick
from galleria_analytics.files.content import is_number, share, time_form
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import Naming, bare, meanings_of, words_of

BOOKED, CANCELLED, REFUNDED, UNPAID, DROPPED = (
    "",
    "cancelled",
    "refunded",
    "unpaid",
    "left out by --column drop",
)
UNKNOWN = "?"
"""Stands before a status that we cannot judge."""

Judge = Callable[[str], str]


def _starts(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})")


# How words begin, in English, Italian, German, French and Spanish. The first verdict that is found decides.
_WORDS = {
    REFUNDED: "refund chargeback returned rimbors stornat erstatt ruckerstatt zuruck rembours reembols "
    "devuel devol",
    CANCELLED: "cancel void delet revok reject declin denied invalid transferred annul disdett eliminat "
    "rifiutat revocat storn abgesagt abgelehnt abgebrochen ungultig geloscht refus rejet supprim anulad "
    "rechazad eliminad",
    UNPAID: r"unpaid pending await waiting waitlist hold\b expire failed abandon draft due\b overdue open\b "
    "incomplete unconfirmed attesa sospeso scadut fallit insolut pagare unbezahlt ausstehend offen wart "
    "abgelaufen fehlgeschlagen unbestatigt attente impaye echou echec payer pendiente impagad caducad "
    r"expirad vencid fallid espera pagar\b",
    BOOKED: r"paid confirm complet attend valid ok\b activ booked reserv free\b complimentary approved "
    "accepted issued sold succe settled captured fulfilled processing delivered placed going pagat conferm "
    "prenotat attiv emess gratuit omaggio vendut saldat evas bezahlt bestatigt gultig abgeschlossen gebucht "
    "aktiv kostenlos verkauft erfolgreich paye regle termine actif emis vendu pagad emitid vendid aprobad "
    "finalizad",
}
_VERDICTS = [(_starts(words), verdict) for verdict, words in _WORDS.items()]
# These say whether the ticket was used, and so that there is one, with or without a "not".
_USE = _starts(
    r"check scan used unused redeem show printed usat utilizzat eingecheckt eingelost entwertet utilis usad"
)
_NOT = _starts(r"not\b non\b no\b nicht\b pas\b sin\b")
_PARTLY = _starts("partial partly parzial teil partiel parcial")
_YES = {"yes", "y", "true", "1", "x", "si", "ja", "oui", "vero", "wahr", "vrai", "verdadero"}
_NO = {"no", "n", "false", "0", "non", "nein", "falso", "falsch", "faux", "-"}
# pretix writes a status as one letter.
_LETTERS = {"p": BOOKED, "n": UNPAID, "e": UNPAID, "c": CANCELLED, "r": REFUNDED}
_BESIDE = "order, payment, ticket, person, status, state"
_ASIDE = Naming("other:1, payment:1", _BESIDE)
_STANDS = re.compile(
    r"(is )?(valid[eo]?|gultig|confirmed|confirme|confirmado|confermato|bestatigt|attending)"
)
_FLAG_BESIDE = f"{_BESIDE}, date, time, money, total"


@lru_cache(maxsize=1024)
def judge_status(cell: str) -> str:
    text = re.sub(r"[\W_]+", " ", bare(cell[:100])).strip()
    if not text or cell.strip() in _LETTERS:
        return _LETTERS.get(cell.strip(), BOOKED)
    verdict = next((verdict for words, verdict in _VERDICTS if words.search(text)), None)
    if verdict is None:
        return BOOKED if _USE.search(text) else UNKNOWN + cell.strip()[:40]
    if _PARTLY.search(text) or (verdict in (CANCELLED, REFUNDED) and _NOT.search(text)):
        return BOOKED
    if verdict == BOOKED and _NOT.search(text) and not _USE.search(text):
        return CANCELLED if re.search("attend|going|valid|gultig", text) else UNPAID
    return verdict


def match_status(matching: Matching) -> None:
    """A row counts only if none of the columns that tell of its state speaks against it."""
    stated = {word: BOOKED if keep else DROPPED for word, keep in matching.layout.stated.items()}

    def by_word(cell: str) -> str:
        verdict, text = judge_status(cell), bare(cell.strip()) if stated else ""
        if verdict.startswith(UNKNOWN):
            verdict = stated.get(text.partition(" ")[0], verdict)
        return stated.get(text, verdict)

    if matching.is_settled("status"):
        return
    given = matching.given("status")
    judges: dict[int, Judge] = {}
    for position in given.positions if given else matching.free():
        if judge := _flag(matching, position, is_given=given is not None):
            judges[position] = judge
        elif given or _holds_statuses(matching, position, by_word):
            judges[position] = by_word
        elif _ASIDE.score(matching.header.cells[position]) and any(
            _plain_word(cell) for (cell,) in set(matching.cells_of(position))
        ):
            judges[position] = _plain_word
    if not judges:
        _refuse_amounts(matching)
        return

    def verdict(*cells: str) -> str:
        found = (judge(cell) for judge, cell in zip(judges.values(), cells, strict=True))
        return max(found, key=lambda text: (text != BOOKED, not text.startswith(UNKNOWN), text == REFUNDED))

    matching.picks["status"] = Pick(tuple(judges), "given" if given else "name", verdict)


def _plain_word(cell: str) -> str:
    """For a column such as "Type" or "Note", in which only the plainest words are a status."""
    words = words_of(cell)
    if len(words) != 1:
        return BOOKED
    unpaid = UNPAID if words[0].text in ("unpaid", "unbezahlt", "impaye", "impagado") else BOOKED
    return next((verdict for verdict in (CANCELLED, REFUNDED) if verdict in words[0].meanings), unpaid)


def _holds_statuses(matching: Matching, position: int, judge: Judge) -> bool:
    title, cells = matching.header.cells[position], matching.sample(position)
    if Naming("status:1", _BESIDE).score(title) >= 1:
        return True
    known = share(cells, lambda cell: len(cell) > 1 and not judge(cell).startswith(UNKNOWN))
    # "State" may be part of an address, and "Payment" may be its means.
    if Naming("status:1, state:1, payment:1", _BESIDE).score(title):
        return known > (0 if "status" in meanings_of(title) else 0.5)
    return not meanings_of(title) and known == 1 and any(map(judge, cells))


def _flag(matching: Matching, position: int, is_given: bool) -> Judge | None:
    """For a column such as "Cancelled", of yes and no or of dates, or "Paid", of yes and no."""
    title, cells = matching.header.cells[position], [bare(cell) for cell in matching.sample(position)]
    is_yes_or_no = all(cell in _YES | _NO for cell in cells)
    # Nothing but 0 is the amount paid for free tickets.
    if set(cells) - {"0"} and is_yes_or_no and Naming("paid:1", _BESIDE).score(title):
        return lambda cell: UNPAID if bare(cell.strip()) in _NO else BOOKED
    if cells and is_yes_or_no and _STANDS.fullmatch(" ".join(word.text for word in words_of(title))):
        return lambda cell: CANCELLED if bare(cell.strip()) in _NO else BOOKED
    beside = f"{_FLAG_BESIDE}, tickets, quantity" if is_given else _FLAG_BESIDE
    named = (verdict for verdict in (CANCELLED, REFUNDED) if Naming(f"{verdict}:1", beside).score(title) >= 1)
    are_dates = all(cell in _NO or time_form(cell) in ("stamp", "date") for cell in cells)
    are_amounts = is_given and all(map(is_number, cells))
    if (verdict := next(named, "")) and (is_yes_or_no or are_dates or are_amounts):
        return lambda cell: BOOKED if _says_no(cell) else verdict
    return None


def _says_no(cell: str) -> bool:
    return not cell.strip() or bare(cell.strip()) in _NO or to_number(cell) == 0


def refunded_quantities(matching: Matching) -> list[int]:
    naming = Naming(f"{CANCELLED}:1, {REFUNDED}:1", "tickets, quantity, people, number, total")
    found = matching.scores(naming, matching.holds(is_number))
    return [at for at in found if meanings_of(matching.header.cells[at]) & {"tickets", "quantity", "people"}]


def _refuse_amounts(matching: Matching) -> None:
    """A refunded amount may be for the whole order or for a part."""
    naming = Naming(f"{CANCELLED}:1, {REFUNDED}:1", f"{_FLAG_BESIDE}, tickets, quantity")
    for position in matching.scores(naming, matching.holds(is_number)):
        is_amount = position not in refunded_quantities(matching)
        if is_amount and not all(map(_says_no, matching.sample(position))):
            doubt = f"{quote(matching.layout.title(position))} may be of whole orders or of parts of them"
            flags = f"{matching.flags('status', [position])} to leave those orders out, or --column status="
            raise matching.error(f"{doubt}. Give {flags} to keep them.")
