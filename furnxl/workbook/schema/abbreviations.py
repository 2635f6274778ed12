"""The words of a title, as they stand and with an ERP's abbreviations spelt out."""

import re
from functools import lru_cache
from itertools import product

_SHORT = {
    "number": "nbr no num nr nmbr",
    "quantity": "qty qnty quan",
    "order|ordered": "ord ordr",
    "ordered": "ordd",
    "ship|shipped": "shp",
    "shipped": "shpd shipd shppd",
    "delivery|delivered": "dlv deliv delv",
    "delivery": "dlvy dlvry",
    "delivered": "dlvd dlvrd delvd",
    "received": "rcvd recd recvd rcv recv",
    "receipt": "rcpt",
    "cancelled": "canc cncl cancl cxl cxld cncld",
    "closed": "clsd",
    "open": "opn",
    "balance": "bal",
    "remaining": "rem rmng",
    "outstanding": "outst outstd",
    "status": "stat sts",
    "line": "ln lne",
    "customer": "cust cus cstmr",
    "item": "itm",
    "product": "prod prd",
    "material": "mat matl mtl",
    "component": "comp cmpt",
    "parent": "par prnt",
    "assembly": "assy asm",
    "code": "cd cde",
    "name": "nm nme",
    "date": "dt dte",
    "requested": "req reqd rqst rqd",
    "promised": "prom prm",
    "confirmed": "conf cnf",
    "scheduled": "sched sch schd",
    "expected": "exp",
    "sales": "sls",
    "purchase": "pur purch",
}
"""By the words that they may stand for."""
_LONG = {short: long.split("|") for long, shorts in _SHORT.items() for short in shorts.split()}
_WHOLE = {word for long in _LONG.values() for word in long} | {"so", "po", "due", "id", "part"}
_PIECES = sorted({*_LONG, *_WHOLE}, key=lambda piece: (-len(piece), piece))
_MOST_LETTERS, _MOST_WORDS = 40, 6


def words_of(title: str) -> str:
    """`Order Lines/Qty_Delivered` as `qty delivered`."""
    title = re.sub(r"(?i)^order[ _]lines?\s*/", "", title.strip()).replace("#", " no ")
    title = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)
    return " ".join(re.findall(r"[^\W_]+|%", title.casefold()))


@lru_cache(maxsize=4096)
def readings(title: str) -> tuple[str, ...]:
    """Its own words first. `QTYSHP` may also be `quantity ship` or `quantity shipped`."""
    own = words_of(title)
    if len(own) > _MOST_LETTERS:
        return (own,)
    words = [piece for word in own.split() for piece in _taken_apart(word) or [word]]
    choices = (_LONG.get(word, [word]) for word in words)
    spelt = map(" ".join, product(*choices)) if len(words) <= _MOST_WORDS else ()
    return tuple(dict.fromkeys([own, *spelt]))


def fits(form: str, title: str) -> bool:
    """Whether the pattern matches all the words of some reading."""
    return any(re.fullmatch(form, words) for words in readings(title))


def mentions(form: str, title: str) -> bool:
    return any(re.search(form, words) for words in readings(title))


def _taken_apart(word: str) -> list[str]:
    """Nothing, unless all of it is known words that were run together."""
    ends: dict[int, list[str]] = {0: []}
    for start in (start for start in range(len(word)) if start in ends):
        for piece in (piece for piece in _PIECES if word.startswith(piece, start)):
            ends.setdefault(start + len(piece), [*ends[start], piece])
    return ends.get(len(word), [])
