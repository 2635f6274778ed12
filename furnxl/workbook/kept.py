"""The plan that the result sheets show, kept out of sight on Summary, for the formulas to show too.

It lies in hidden names of that sheet. `HEAD` holds a fingerprint of the input, one of the plan, and
the number of further names, which hold the plan itself as compressed JSON.
"""

import base64
import datetime as dt
import hashlib
import json
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass, replace
from functools import cache
from typing import Any

from furnxl.evaluation.forecast import without
from furnxl.evaluation.purchases import purchases
from furnxl.evaluation.times import with_times
from furnxl.model import plan as plans
from furnxl.model.errors import FurnxlError
from furnxl.model.plan import Plan
from furnxl.model.problem import Problem, with_periods
from furnxl.model.records import Expected
from furnxl.workbook.ownership import MARK

HEAD = f"{MARK}_plan"

_KEPT = ("sequence", "shop", "periods_added", "warnings", "replan")
_KINDS = {name: kind for name, kind in vars(plans).items() if isinstance(kind, type)}
_LITERAL, _LITERALS = 255, 24
"""Excel's limit on a text in a formula, and as many of them as fit one formula with ease."""
_MOST_NAMES, _MOST_BYTES = 400, 100 << 20
_TOO_LARGE = "This plan is too large for formulas to show. See the result sheets."


def names_for(plan: Plan) -> dict[str, str]:
    """Each name's formula, without its `=`. `HEAD` is last, so that half a plan is never found."""
    kept = {name: getattr(plan, name) for name in _KEPT}
    if dropped := [(row.product, row.period, row.quantity) for row in plan.problem.dropped]:
        kept["dropped"] = dropped
    text = json.dumps(kept, default=_tagged)
    packed = base64.b64encode(zlib.compress(text.encode())).decode()
    parts = _cut(packed, _LITERAL * _LITERALS)
    parts = parts if len(parts) <= _MOST_NAMES else []
    names = {f"{HEAD}_{number}": _formula(part) for number, part in enumerate(parts, 1)}
    asked = _fingerprint(plan.problem, periods_were_blank=plan.periods_added > 0)
    return names | {HEAD: _formula(f"{asked} {_hash(packed)} {len(parts)}")}


def kept_plan(problem: Problem, head: str, formula_of: Callable[[str], str]) -> Plan | None:
    """The kept plan, if it is whole and was made from this very input. `head` is that formula."""
    try:
        asked, checksum, parts = _text(head).split()
        if asked != _fingerprint(problem):
            return None
        if not int(parts):
            raise FurnxlError(_TOO_LARGE)
        numbers = range(1, min(int(parts), _MOST_NAMES) + 1)
        packed = "".join(_text(formula_of(f"{HEAD}_{number}")) for number in numbers)
        if _hash(packed) != checksum:
            return None
        text = zlib.decompressobj().decompress(base64.b64decode(packed), _MOST_BYTES)
        kept = _frozen(json.loads(text, object_hook=_untagged))
        dropped = [Expected(*row) for row in kept.pop("dropped", ())]
        plan = Plan(problem=problem, **kept)
        if plan.sequence:
            lots = tuple(with_times(problem, plan.sequence.lots))
            plan = replace(plan, sequence=replace(plan.sequence, lots=lots))
    except (ValueError, TypeError, KeyError, zlib.error):
        return None
    if plan.periods_added:
        problem = with_periods(problem, problem.periods + plan.periods_added)
    warnings = tuple(dict.fromkeys([*problem.warnings, *plan.warnings]))
    plan = replace(plan, problem=without(problem, dropped), warnings=warnings)
    return replace(plan, purchases=purchases(plan))


def _fingerprint(problem: Problem, periods_were_blank: bool = False) -> str:
    """Time limit does not count: it changes the search, but not the question."""
    settings = replace(problem.settings, time_limit=1)
    settings = replace(settings, periods=None) if periods_were_blank else settings
    given = {name: value for name, value in _given(problem).items() if name != "dropped"}
    return _hash(repr(_essence(given | {"settings": settings})))


def _essence(value: Any) -> Any:
    """Equal for equal input, whichever door read it."""
    if isinstance(value, str | dt.datetime | None):
        return value
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, list | tuple):
        return [_essence(item) for item in value]
    if is_dataclass(value):
        return [(name, _essence(item)) for name, item in _given(value).items()]
    if isinstance(value, Mapping):
        return [(key, _essence(value[key])) for key in sorted(value)]
    return repr(value)


def _given(record: Any) -> dict[str, Any]:
    """Its fields but those left as they are by default, so that a new field changes nothing."""
    kind: Any = type(record)
    values = ((name, getattr(record, name), usual) for name, usual in _defaults(kind))
    return {name: value for name, value, usual in values if value != usual}


@cache
def _defaults(kind: Any) -> list[tuple[str, Any]]:
    return [
        (field.name, field.default if field.default_factory is MISSING else field.default_factory())
        for field in fields(kind)
        if field.compare
    ]


def _tagged(value: Any) -> Any:
    if not is_dataclass(value):
        return value.item() if hasattr(value, "item") else dict(value)
    shown = {field.name: getattr(value, field.name) for field in fields(value) if field.repr}
    timeless = {"seconds": 0} if "seconds" in shown else {}  # One plan, one file.
    return {"": type(value).__name__, **shown, **timeless}


def _untagged(members: dict[str, Any]) -> Any:
    if "" not in members:
        return members
    if not is_dataclass(kind := _KINDS[members.pop("")]):
        raise TypeError(kind)
    return kind(**_frozen(members))


def _frozen(members: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(one) if isinstance(one, list) else one for name, one in members.items()}


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _cut(text: str, size: int) -> list[str]:
    return [text[start : start + size] for start in range(0, len(text), size)]


def _formula(text: str) -> str:
    return "&".join(f'"{piece}"' for piece in _cut(text, _LITERAL))


def _text(formula: str) -> str:
    return "".join(re.findall('"([^"]*)"', formula))
