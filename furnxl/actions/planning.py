"""Check, plan and convert."""

import datetime as dt
from dataclasses import replace

from furnxl.actions.door import Door
from furnxl.actions.ranges import RangePlans, plan_of_ranges
from furnxl.actions.request import Checked, Request
from furnxl.model.errors import InputError, Message
from furnxl.model.plan import Plan
from furnxl.workbook.last_plan import with_last_plan
from furnxl.workbook.results import report

CHANGED = "The workbook's input was changed during the search."


def check(door: Door, request: Request) -> Checked:
    """The problem and its warnings. No result sheet is written."""
    cells = door.read()
    try:
        return request.check(request.read(cells))
    except InputError:
        if found := plan_of_ranges(door, request, cells):
            return Checked(found.problem, found.warnings)
        raise


def plan(door: Door, request: Request, *, freeze: bool = False) -> Plan:
    """Plan the input sheets or, if there are none, the ranges that formulas are given."""
    cells = door.read()
    try:
        found = request.solve(with_last_plan(request.read(cells), door.result))
    except InputError:
        if of_ranges := plan_of_ranges(door, request, cells, freeze=freeze):
            door.show(report(of_ranges, dt.datetime.now()))
            return of_ranges
        raise
    if door.has_changed():
        text = f"{CHANGED} The changes are kept, but this plan is of the input before them."
        found = replace(found, warnings=(Message(f"{text} Plan again."), *found.warnings))
    return show(door, request, found, freeze=freeze)


def convert(door: Door, request: Request) -> Plan:
    """Plan, and put values in place of the FURN_ formulas, for people without the add-in."""
    return plan(door, request, freeze=True)


def show(door: Door, request: Request, found: Plan, *, freeze: bool = False) -> Plan:
    """Bring the formulas and result sheets up to date. Returns `found`, with their warnings too."""
    warnings = door.calculate(lambda: found, RangePlans(request), freeze=freeze).warnings
    told = replace(found, warnings=(*found.warnings, *warnings))
    door.show(report(told, dt.datetime.now()))
    return told
