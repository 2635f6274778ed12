"""How results look: the colours of products and stages, and the formats of numbers and dates."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import cycle

from furnxl.model.problem import Problem
from furnxl.workbook import look
from furnxl.workbook.report import Style

PRODUCT_COLOURS = (
    *("#A9CCE8", "#F6C68F", "#B4DBA8", "#F0B3B0", "#CDBCE3", "#F3E18E"),
    *("#9ED8D2", "#D9BFA5", "#F2C1DE", "#C9D48A", "#B5BEEB", "#8FC9AE"),
    *("#6FB1E0", "#F2A45C", "#86C56F", "#E98F8A", "#B193D6", "#E3C43F"),
    *("#5CC4BA", "#BF9B76", "#E594C3", "#A9B84F", "#DCEBF7", "#FBE6CF"),
)
"""Pale enough to read black text on, and dark enough to show when printed in grey."""

STAGE_COLOURS = (
    "#1F3A4D",
    "#E0A458",
    "#3E7CA6",
    "#B9D3C2",
    "#8C4A2F",
    "#A9CCE8",
    "#4F7F52",
    "#E8D9B5",
)
"""Dark and light in turn, so that neighbours in a stack differ in grey too."""

WHOLE = "#,##0"
DECIMAL = "#,##0.00"

TEXT = Style(align="left", indent=1, rule_below=look.RULE)
NUMBER = Style(WHOLE, align="right", indent=1, rule_below=look.RULE)
TEXT_HEADER = replace(look.HEADER, indent=1, wrap=False)
NUMBER_HEADER = replace(look.NUMBER_HEADER, indent=1, wrap=False)
SHUT = replace(NUMBER, italic=True, colour=look.MUTED)
CLOSED = replace(SHUT, number_format='0;-0;"Shut"', fill=look.RULE, size=9)

_STEPS = (0.5, 0.7, 0.85, 0.995)
_LOAD = replace(NUMBER, number_format='0%;-0%;"–"')
_SHADES = (
    _LOAD,
    replace(_LOAD, fill="#E1EBF3"),
    replace(_LOAD, fill="#BBD2E4"),
    replace(_LOAD, fill="#84ABC9"),
    replace(_LOAD, fill="#2B5876", colour=look.WHITE, bold=True),
)


def shaded(load: float) -> Style:
    """From white to dark, so that a grey print reads the same."""
    return _SHADES[bisect_right(_STEPS, load)]


def product_colours(problem: Problem) -> dict[str, str]:
    colours = family_colours(problem)
    return {each.name: colours[each.family or each.name] for each in problem.products}


def family_colours(problem: Problem) -> dict[str, str]:
    """By place on Products, so that they stay from plan to plan. A lone product is a family."""
    families = dict.fromkeys(each.family or each.name for each in problem.products)
    return dict(zip(families, cycle(PRODUCT_COLOURS), strict=False))


@cache
def filled(style: Style, colour: str | None) -> Style:
    return replace(style, fill=colour) if colour else style


@cache
def total(style: Style) -> Style:
    return replace(style, bold=True, fill=look.PALE)


@cache
def ruled(style: Style) -> Style:
    return replace(style, rule_below=look.INK)


def number_format(values: Iterable[object], zero: str = "0") -> str:
    """Two decimals if any of `values` needs them. `zero` is `0`, or text to show in its place."""
    fractions = any(isinstance(v, float) and abs(v - round(v)) >= 0.005 for v in values)
    digits = DECIMAL if fractions else WHOLE
    return digits if zero == "0" else f'{digits};-{digits};"{zero}"'


def date_format(dates: Iterable[object], day: str = look.DATE) -> str:
    """With the time of day if any of `dates` has one."""
    timed = any(isinstance(date, dt.datetime) and date.time() != dt.time() for date in dates)
    return f"{day} hh:mm" if timed else day
