"""What each row of a shop's export sells: admission, or an extra that brings nobody."""

import re
from collections import Counter, defaultdict

from galleria_analytics.arrays import Floats
from galleria_analytics.files.account import Account
from galleria_analytics.files.columns import Pick
from galleria_analytics.files.content import is_number
from galleria_analytics.files.matching import Matching
from galleria_analytics.files.mistakes import quote
from galleria_analytics.files.names import bare, meanings_of
from galleria_analytics.files.table import Table

_OF_GOODS = re.compile(r"item|produ|prodott|arti[ck]|tarif")
_OF_KINDS = re.compile(r"typ|tipo|[ck]ategor")
_OF_ANY_TEXT = re.compile(r"descri|beschreib|bezeichnung|libelle|designation|concepto|ticket")
EXTRA = re.compile(
    r"((audio|radio|video|multimedia|media) ?(gu[ií]|fuhr)|donation|donazion|spende|dons?\b|donativ|donacion|"
    r"[ck]atalog|guide ?book|parking|parcheggio|parkplatz|aparcamiento|shipping|postage|spedizione|versand|"
    r"(booking|service|handling|processing|transaction|delivery|convenience|card|order) (fee|charge)|fees?$|"
    r"(?!eintritt)[\w-]*gebue?hr|porto$|prevendita|(diritt[oi]|spese|costi) d|commission|comision|frais\b|"
    r"(gastos|cargos?) (de|por)|discount$|sconto$|rabatt$|remise$|descuento$|cloakroom|guardaroba|garderobe|"
    r"vestiaire|guardarropa)"
)
_ADMITS = {"ticket", "tickets", "entrance", "visit", "event"}
_KINDS_SHOWN = 20


def is_extra(item: str) -> bool:
    return bool(EXTRA.match(item)) and not meanings_of(item) & _ADMITS


def match_items(matching: Matching) -> list[int]:
    """Gives every column that may name an item. The likeliest becomes `item`."""
    if matching.is_settled("item"):
        stated = list(matching.picks["item"].positions) if "item" in matching.picks else []
        if matching.layout.how("item") != "ours":
            return stated
    else:
        stated = []
    header = matching.header.cells
    patterns = (_OF_GOODS, _OF_KINDS, _OF_ANY_TEXT)
    found = [at for pattern in patterns for at in matching.free() if pattern.search(bare(header[at]))]
    for at in found:
        is_other = meanings_of(header[at]) & {"id", "number", "person", "contact", "payment"}
        is_a_name = re.search("holder|owner|inhaber|titul|titol", bare(header[at]))
        if not (is_other or is_a_name) and matching.holds(lambda cell: not is_number(cell))(at):
            matching.picks.setdefault("item", Pick((at,), "name"))
    return list(dict.fromkeys(stated + found))


def tell_items(table: Table, people: Floats, account: Account) -> None:
    """No list of words knows every extra, so the user must see what was counted."""
    # Free text may hold a name, but hardly the same one in three orders.
    is_plain = table.rows_of(
        lambda layout: (
            any(
                (_OF_GOODS.search(title) or _OF_KINDS.search(title)) and not _OF_ANY_TEXT.search(title[:6])
                for title in map(bare, layout.titles("item"))
            )
            or any(re.fullmatch(r"ticket ?(type|category)", bare(title)) for title in layout.titles("item"))
        )
    )
    counted: Counter[str] = Counter()
    orders: dict[str, set[object]] = defaultdict(set)
    shown = set()
    for row, (item, order) in enumerate(zip(table.texts("item"), table.texts("order"), strict=True)):
        if item and people[row] > 0:
            counted[item] += int(people[row])
            if item not in shown:
                orders[item].add(order or row)
                if is_plain[row] or len(orders[item]) > 2:
                    shown.add(item)
    if not counted:
        return
    named = [(item, total) for item, total in counted.most_common() if item in shown][:_KINDS_SHOWN]
    parts = [f"{total:,} {quote(item)}" for item, total in named]
    if rest := counted.total() - sum(total for _, total in named):
        parts.append(f"{rest:,} of items too rare to list")
    remedy = "If one is no admission, leave it out with --column drop=ITEM."
    account.assumed.append(f"Counted as people: {', '.join(parts)}. {remedy}")
