"""Put sheets into a workbook file, and leave the rest of it as it was."""

from collections.abc import Sequence
from pathlib import Path

from furnxl.actions import formulas
from furnxl.model.errors import FurnxlError
from furnxl.model.plan import Plan
from furnxl.workbook.fields import Table
from furnxl.workbook.ownership import MARK, fit, mark_for
from furnxl.workbook.report import Report
from furnxl.workbook.schema import table_for
from furnxl.xlsx.files import blamed_on, load, open_workbook, save
from furnxl.xlsx.formulas.refresh import Refresh
from furnxl.xlsx.parts.workbook import Tab, Workbook
from furnxl.xlsx.writing.draw import draw
from furnxl.xlsx.writing.graft import Graft, unselected


def write_results(report: Report, workbook: Workbook | None, target: Path) -> None:
    """Save `workbook` (None: a new one) as `target`, with the report as its result sheets."""
    if workbook is None:
        workbook = load(draw(report))
        _finish(workbook, workbook.tabs, report, target)
        return
    sheets = fit(report, workbook.owned)
    scratch = load(draw(sheets, workbook.date1904))
    graft = Graft(scratch, workbook)
    earlier = {tab.name: tab for tab in workbook.tabs if tab.own}
    for tab in earlier.values():
        graft.clear(tab)
    tabs = [
        graft.replace(sheet, earlier[sheet.name]) if sheet.name in earlier else graft.add(sheet)
        for sheet in scratch.tabs
    ]
    _finish(workbook, tabs, sheets, target)


def draw_template(report: Report) -> bytes:
    """A workbook with no sheet marked as selected, so that its first plan can open on Summary."""
    workbook = load(draw(report))
    first = workbook.tabs[0].part
    workbook.package.write(first, unselected(workbook.package.read(first)))
    return bytes(workbook.package)


def add_sheets(
    template: bytes,
    target: Path,
    held: Sequence[Table] = (),
    only: Sequence[str] = (),
    lists: Sequence[str] = (),
) -> list[str]:
    """Add the sheets of a drawn template that `target` lacks, and return their names.

    `held` are the tables that it has, under any name. Beside those, a template of formulas brings
    only its formulas, without their values. `only` names the sheets to add, if not all. `lists`
    are sheets of `target` that can feed a drop-down: others may keep their names in any column.
    """
    scratch = load(template)
    wanted = (held and _unplanned_formulas(scratch)) or scratch.tabs
    workbook = open_workbook(target)
    with blamed_on(target):
        present = {
            sheet.name
            for sheet in scratch.tabs
            if workbook.tab(sheet.name) or table_for(sheet.name) in held
        }
        missing = [sheet for sheet in wanted if sheet.name not in present]
        missing = [sheet for sheet in missing if sheet.name in only or not only]
        unfit = {sheet.name for sheet in scratch.tabs if sheet not in missing} - set(lists)
        if missing:
            graft = Graft(scratch, workbook)
            for sheet in missing:
                graft.drop_lists_from(graft.add(sheet), unfit)
            workbook.store()
            save(workbook.package, target)
    return [sheet.name for sheet in missing]


def _unplanned_formulas(template: Workbook) -> list[Tab]:
    def no_plan() -> Plan:
        raise FurnxlError("Not planned yet.")

    refresh = Refresh(template)
    refresh.run(formulas.Workbook(no_plan))
    return list(dict.fromkeys(site.sheet.tab for site in refresh.sites))


def _finish(workbook: Workbook, results: list[Tab], sheets: Report, target: Path) -> None:
    for tab, sheet in zip(results, sheets, strict=True):
        for name, formula in {MARK: mark_for(tab.name), **sheet.names}.items():
            workbook.define(tab, name, formula)
    workbook.open_on(results[0])
    workbook.recalculate_on_load()
    workbook.store()
    save(workbook.package, target)
