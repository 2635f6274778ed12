import datetime as dt
import io
import subprocess
from dataclasses import replace
from itertools import pairwise

import openpyxl
import pytest
from click.testing import CliRunner

import furnxl
from furnxl.cli.commands import cli
from furnxl.evaluation.delivery import deliveries
from furnxl.solvers.planner import check
from furnxl.templates import NAMES, create, template_path
from furnxl.workbook import printing
from furnxl.workbook.report import Area
from furnxl.workbook.results import report, tables
from furnxl.workbook.shipped import EVERY_SHEET
from tests.books import QUICK_TEMPLATES, problem, solve_once, thesis
from workbook_templates.build import TEMPLATES, build


def content(file):
    """What a user meets, whichever version of XlsxWriter drew it.

    Spills are left out: another version of the solver may pick another of the best plans.
    """
    return [
        (
            sheet.title,
            [
                (getattr(cell.value, "text", cell.value), cell.number_format, cell.comment)
                for row in sheet.iter_rows(max_row=4 if sheet.title[:4] == "FURN" else None)
                for cell in row
            ],
            [
                (str(rule.sqref), rule.type, rule.formula1, rule.error)
                for rule in sheet.data_validations.dataValidation
            ],
            {letter: round(column.width) for letter, column in sheet.column_dimensions.items()},
        )
        for sheet in openpyxl.load_workbook(file)
    ]


def test_the_command_offers_every_template():
    assert tuple(TEMPLATES) == (*NAMES, EVERY_SHEET)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_file_is_what_the_script_builds(name):
    assert content(template_path(name)) == content(io.BytesIO(build(name))), (
        "Run python -m workbook_templates.build"
    )


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_header_has_a_note_and_the_key_settings_show(name):
    book = openpyxl.load_workbook(template_path(name))
    inputs = [table.title for table in TEMPLATES[name].inputs]
    assert book.sheetnames == ["Start Here", *(s.name for s in TEMPLATES[name].extras), *inputs]
    assert all(cell.comment for title in inputs for cell in book[title][1])
    settings = {row[0]: row[1] for row in book["Settings"].values}
    assert settings["Format version"] == 2
    assert (settings["Whole workers"] == "Yes") == (name not in ("thesis", "pulaski"))


def test_validation_covers_rows_yet_to_be_typed():
    rules = openpyxl.load_workbook(template_path("blank"))["Demand"].data_validations.dataValidation
    kinds = [next(rule.type for rule in rules if f"{column}90000" in rule) for column in "ABCD"]
    assert kinds == ["list", "whole", "date", "decimal"]


@pytest.mark.parametrize(("name", "case"), [("thesis", "run-01"), ("pulaski", "pulaski-hard")])
def test_a_template_states_the_thesiss_case(name, case):
    read, stated = furnxl.read(template_path(name)), problem(thesis(case))
    for part in "products", "orders", "setups", "stages", "routing", "periods":
        assert getattr(read, part) == getattr(stated, part)
    assert all(n.runs_per_period == stated.line[None].runs_per_period for n in read.line.values())
    plan, expected = furnxl.solve(read), furnxl.solve(stated)
    assert (plan.sequence, plan.shop, plan.warnings) == (expected.sequence, expected.shop, ())


def test_casegoods_shows_both_models_at_work():
    plan = solve_once("casegoods")
    assert plan.warnings == ()
    assert plan.sequence.status == "optimal"
    assert plan.sequence.cost < 0.8 * plan.sequence.as_demanded_cost
    assert plan.net_profit > 0
    assert sum(plan.shop.hires) > 1
    assert (plan.shop.shortages, plan.shop.backorders, plan.replan) == ((), (), ())
    assert plan.sequence.backorder_cost == 0
    crews = tables.figures(tables.workforce(plan))
    assert all(workers == int(workers) for crew in crews for workers in crew)
    assert sum(abs(now - before) for crew in crews for before, now in pairwise(crew)) <= 45
    assert plan.shop.gap < 0.002 * plan.shop.cost


def test_casegoods_states_a_real_plants_rules():
    plant = furnxl.read(template_path("casegoods"))
    assert [plant.line[None].hours(week) for week in (1, 3, 7, 10)] == [40, 0, 32, 72]
    after_a_chest = ["Shaker Dresser", "Shaker Bed", "Cottage Bed"]
    assert [plant.line[None].setup_cost("Shaker Chest", name) for name in after_a_chest] == [
        380,
        430,
        1530,
    ]
    assert [plant.line[None].setup_hours("Shaker Chest", name) for name in after_a_chest] == [
        0.5,
        1,
        3.5,
    ]
    assert plant.start_quantity("Shaker Bed", 100) == 104  # 100 / (0.98 * 0.99) is 103.07.
    assert [lot.period for lot in plant.firm_lots] == [1]


def test_factory_plans_with_no_warning_and_has_decisions_to_show():
    """With a third of its Time limit. `.ci/run` plans it with all of it."""
    plant = furnxl.read(template_path("factory"))
    assert (len(plant.products), len(plant.lines), check(plant)) == (100, 3, ())
    assert 950 < len(plant.orders) < 1050
    plan = furnxl.solve(replace(plant, settings=replace(plant.settings, time_limit=10)))
    assert not plan.warnings
    assert 0 < sum(each.late > 0 for each in deliveries(plan)) < 100
    assert any("too little Brass pull" in reason for reason in plan.why_runs)
    assert any(purchase.order_period == 1 for purchase in plan.purchases)

    made = {sheet.name: sheet for sheet in report(plan, dt.datetime(2027, 1, 1))}
    summary = made["Summary"]
    rows = len(summary.rows)
    width, height = printing.size(summary, Area(0, 0, rows - 1, len(summary.widths) - 1))
    assert "Demand: 1,028 rows used, 53 left out. See Summary D" in summary.cell(rows - 1, 3).value
    assert any("Status is" in str(row[0].value) for row in made["Summary Details"].rows if row)
    assert width <= 1300
    assert height <= 768
    assert all(printing.page_setup(sheet).across == 1 for sheet in made.values())


def fill_in_blank(sheets, path):
    """Type a case into the blank template, under the headers that are there."""
    book = openpyxl.load_workbook(template_path(EVERY_SHEET))
    for name, (titles, *rows) in sheets.items():
        sheet = book[name]
        headers = [cell.value for cell in sheet[1]]
        if name == "Settings":
            for setting, value, *_ in sheet.iter_rows(min_row=2):
                value.value = dict(rows).get(setting.value, value.value)
        elif name == "Setups":
            for column, title in enumerate(titles[1:], 2):
                sheet.cell(1, column, title)
            for row in rows:
                sheet.append(row)
        else:
            for row in rows:
                sheet.append({headers.index(t) + 1: v for t, v in zip(titles, row, strict=True)})
    book.save(path)
    return furnxl.solve(furnxl.read(path))


def test_blank_with_only_the_line_filled_in(tmp_path):
    plan = fill_in_blank(thesis("example"), tmp_path / "a.xlsx")
    assert (plan.sequence.cost, plan.shop, plan.warnings) == (pytest.approx(5285), None, ())


def test_blank_with_only_the_shop_filled_in(tmp_path):
    """As in the thesis, which has workers in fractions, these orders are all filled."""
    case = thesis("pulaski-soft")
    case["Settings"].append(["Whole workers", "No"])
    plan = fill_in_blank(case, tmp_path / "a.xlsx")
    assert (plan.sequence, plan.shop.shortages, plan.warnings) == (None, (), ())


def new(path, *options):
    return CliRunner().invoke(cli, ["new", str(path), *options])


def test_blanks_own_sheets_are_enough_for_a_first_plan(tmp_path):
    """The line is set up once, and runs on in period 2."""
    book = openpyxl.load_workbook(template_path("blank"))
    assert book.sheetnames == ["Start Here", "Settings", "Products", "Demand"]
    column = {cell.value: cell.column for cell in book["Products"][1]}
    book["Products"].append({1: "Bed", column["Holding cost"]: 1, column["Setup cost"]: 100})
    for period in 1, 2:
        book["Demand"].append(["Bed", period, None, 10])
    book.save(path := tmp_path / "a.xlsx")
    plan = furnxl.solve(furnxl.read(path))
    assert (plan.sequence.cost, plan.warnings) == (100, ())


def test_named_sheets_come_with_what_they_need_and_lists_that_work(tmp_path):
    create(path := tmp_path / "a.xlsx", "blank")
    assert new(path, "--add", "routing", "--add", "Shifts").exit_code == 0
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[4:] == ["Shifts", "Stages", "Routing"]
    assert all(cell.comment for cell in book["Routing"][1])
    lists = [
        rule.formula1.split("!")[0].strip("'")
        for name in book.sheetnames[4:]
        for rule in book[name].data_validations.dataValidation
        if rule.type == "list"
    ]
    assert lists == ["Products", "Stages"]  # None from Lines, which is not there.
    assert "unchanged" in new(path, "--add", "Stages").stdout
    new(path)
    every = openpyxl.load_workbook(template_path(EVERY_SHEET)).sheetnames
    assert sorted(openpyxl.load_workbook(path).sheetnames) == sorted(every)


def test_a_new_workbook_with_named_sheets_starts_from_blank(tmp_path):
    assert "with Materials and Parts" in new(tmp_path / "a.xlsx", "--add", "Materials").stdout
    assert len(openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames) == 6


def test_an_unknown_sheet_gets_a_suggestion_and_makes_no_file(tmp_path):
    result = new(tmp_path / "a.xlsx", "--add", "Shfts")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert 'Did you mean "Shifts"? It has Settings, Products' in result.stderr


def test_blank_as_it_comes_asks_to_be_filled_in():
    with pytest.raises(furnxl.InputError, match="Products"):
        furnxl.read(template_path("blank"))


def test_libreoffice_opens_each_planned_template(tmp_path, soffice):
    paths = [tmp_path / f"{name}.xlsx" for name in QUICK_TEMPLATES]
    for path in paths:
        create(path, path.stem)
        furnxl.write(solve_once(path.stem), path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved"]
    subprocess.run([soffice, profile, *convert, *paths], check=True, capture_output=True)
    for path in paths:
        saved = tmp_path / "saved" / path.name
        assert openpyxl.load_workbook(saved).sheetnames == openpyxl.load_workbook(path).sheetnames
        assert furnxl.read(saved) == furnxl.read(path)


@pytest.mark.parametrize("title", ["Setups", "Setup Hours"])
def test_a_matrix_lets_in_a_family_but_not_a_negative_number(title):
    rules = openpyxl.load_workbook(template_path(EVERY_SHEET))[
        title
    ].data_validations.dataValidation
    refuses = [next(r.showErrorMessage for r in rules if at in r) for at in ("B1", "A3", "B3")]
    assert refuses == [False, False, True]


def test_a_template_opens_on_start_here_and_once_planned_on_summary(tmp_path):
    book = tmp_path / "plan.xlsx"
    create(book, "thesis")
    assert openpyxl.load_workbook(book).active.title == "Start Here"
    furnxl.write(furnxl.solve(furnxl.read(book)), book)
    planned = openpyxl.load_workbook(book)
    assert [sheet.title for sheet in planned if sheet.sheet_view.tabSelected] == ["Summary"]
    assert planned.active.title == "Summary"
