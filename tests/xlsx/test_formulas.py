"""FURN_ formulas in files. The thesis's example has seven runs, which cost 5,285 in setups."""

import re

import openpyxl
import pytest
import xlsxwriter
from click.testing import CliRunner

import furnxl
from furnxl.actions import planning
from furnxl.actions.formulas import FORMULAS
from furnxl.actions.request import Request
from furnxl.cli.commands import cli
from furnxl.evaluation.check import sequence_faults
from furnxl.evaluation.sequence import Evaluation
from furnxl.templates import NAMES, add_to, create, template_path
from furnxl.xlsx.door import WorkbookFile
from tests.books import save, solve_once, thesis
from tests.xlsx.zips import INDEX_PARTS, assert_sound, edit, find, pack, parts

RUNS = [
    ("Period", "Product", "Quantity"),
    *((1, "1", 100), (2, "2", 150), (3, "3", 100), (5, "1", 150)),
    *((7, "2", 100), (8, "1", 150), (9, "3", 100)),
]
MINE = "xl/worksheets/sheet1.xml"


@pytest.fixture
def make(tmp_path):
    """A workbook whose first sheet, Mine, has `cells` and whatever `draw` adds."""

    def make(cells=(), draw=None, sheets=None):
        path = tmp_path / "plan.xlsx"
        with xlsxwriter.Workbook(path) as book:
            mine = book.add_worksheet("Mine")
            for name, rows in (thesis("example") if sheets is None else sheets).items():
                sheet = book.add_worksheet(name)
                for row, values in enumerate(rows):
                    for column, value in enumerate(values):
                        write = sheet.write_string if isinstance(value, str) else sheet.write
                        write(row, column, value)
            for name, value in dict(cells).items():
                mine.write(name, value)
            if draw:
                draw(book, mine)
        return path

    return make


def plan(path):
    found = planning.plan(file := WorkbookFile(path), Request())
    file.save(path)
    assert_sound(path)
    return [str(warning) for warning in found.warnings]


def converted(path):
    copy = path.with_stem("copy")
    warnings = planning.convert(file := WorkbookFile(path), Request()).warnings
    file.save(copy)
    assert_sound(copy)
    return openpyxl.load_workbook(copy), [str(warning) for warning in warnings]


def stored(path, sheet="Mine"):
    return openpyxl.load_workbook(path, data_only=True)[sheet]


def values(sheet, area="A1:C8"):
    return [tuple(cell.value for cell in row) for row in sheet[area]]


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def test_the_thesiss_example_converts_to_its_seven_runs_and_5285(make):
    path = make({"A1": "=FURN_SEQUENCE()", "E1": "=FURN_COST()"})
    before = path.read_bytes()
    result = run("convert", path)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "2 replaced by values" in result.stdout
    copy = path.with_name("plan.values.xlsx")
    book = openpyxl.load_workbook(copy)
    assert (values(book["Mine"]), book["Mine"]["E1"].value) == (RUNS, 5285)
    assert "Summary" in book.sheetnames
    assert not find(parts(copy)[MINE], "f")
    assert path.read_bytes() == before


def test_convert_never_overwrites_its_input_nor_converts_its_own_copies(make):
    path = make({"A1": "=FURN_COST()"})
    before = path.read_bytes()
    for out in (path, path.parent):
        assert run("convert", path, "-o", out).exit_code == 2
    for _ in range(2):
        assert run("convert", path.parent / "*.xlsx").exit_code == 0
    assert {file.name for file in path.parent.iterdir()} == {"plan.xlsx", "plan.values.xlsx"}
    assert path.read_bytes() == before


def test_only_commands_with_an_out_option_suggest_it(make):
    path = make()
    path.chmod(0o444)
    assert "with -o" in run("plan", path).stderr
    refusal = run("new", path).stderr
    assert "read-only" in refusal
    assert "with -o" not in refusal


def test_a_copy_with_values_has_the_scenarios_too(make):
    rows = [["Scenario", "Sheet", "Set"], ["Free setups", "Setups", 0]]
    copy, _ = converted(make(sheets=thesis("example") | {"Scenarios": rows}))
    assert "Free setups" in str(list(copy["Comparison"].values))


def test_a_plain_call_spills_and_a_second_plan_changes_nothing(make):
    path = make({"A1": "=FURN_SEQUENCE()"})
    assert furnxl.write(furnxl.solve(furnxl.read(path)), path) == ()
    first = parts(path)
    assert values(stored(path)) == RUNS
    assert dict(find(first[MINE], "f")[0].items()) == {"t": "array", "ref": "A1:C8"}
    assert find(first[MINE], "c")[0].get("cm") == "1"
    assert find(first[MINE], "dimension")[0].get("ref") == "A1:C8"
    assert plan(path) == []
    assert parts(path).keys() == first.keys()
    assert parts(path)[MINE] == first[MINE]

    def excels_form(book, mine):
        mine.write_dynamic_array_formula("A1", "=SORT(B1:B2)")

    def shape(content):
        return [(element.tag, dict(element.items())) for element in find(content, "*")]

    assert shape(first["xl/metadata.xml"]) == shape(
        parts(make(draw=excels_form))["xl/metadata.xml"]
    )


def test_sheets_without_calls_keep_their_bytes(make):
    path = make({"A1": '="FURN_COST()"', "A2": "FURN_COST()", "A3": "=MY_FURN_COST()"})
    before = parts(path)
    assert plan(path) == []
    assert {name for name in before if parts(path)[name] != before[name]} <= INDEX_PARTS


@pytest.mark.parametrize(
    "formula",
    [
        "furn_cost()",
        '_xll.FURN_COST( "Setup" )',
        "_xludf.FURN_COST(Z9)",
        "_xlfn.SINGLE(_xll.FURN_COST())",
        "@FURN_COST()",
        "[1]!FURN_COST()",
        "furnxl.xlam!FURN_COST()",
        r"'C:\Users\O''Neil (work)\furnxl.xlam'!FURN_COST()",
        r"@'C:\Add-ins\furnxl.xlam'!FURN_COST()",
        '+(FURN_COST({"setup"}))',
    ],
)
def test_every_spelling_of_a_call(make, formula):
    path = make({"A1": "=X()"})
    edit(path, MINE, "X()", formula)
    assert plan(path) == []
    assert stored(path)["A1"].value == 5285
    assert find(parts(path)[MINE], "f")[0].text == formula
    assert converted(path)[0]["Mine"]["A1"].value == 5285


def test_shared_formulas(make):
    path = make({"A1": "setup", "A2": "holding", "B1": "=X()", "B2": "=Y()"})
    edit(path, MINE, "<f>X()", '<f t="shared" ref="B1:B2" si="0">FURN_COST(A1)')
    edit(path, MINE, "<f>Y()</f><v>0", '<f t="shared" si="0"/><v>77')
    assert plan(path) == []
    assert values(stored(path), "B1:B2") == [(5285,), (0,)]


@pytest.mark.parametrize("kind", ["write_array_formula", "write_dynamic_array_formula"])
@pytest.mark.parametrize("old", ["A1:B3", "A1:D12"])
def test_a_spill_grows_and_shrinks_and_keeps_its_styles(make, kind, old):
    def draw(book, mine):
        mine.set_column("C:C", 9, book.add_format({"italic": True}))
        getattr(mine, kind)(old, "=FURN_SEQUENCE()", book.add_format({"bold": True}))
        mine.write("E2", "mine")

    path = make(draw=draw)
    copy, _ = converted(path)
    assert plan(path) == []
    assert find(parts(path)[MINE], "f")[0].get("ref") == "A1:C8"
    for sheet in (stored(path), copy["Mine"]):
        assert values(sheet, "A1:D12") == [(*row, None) for row in RUNS] + [(None,) * 4] * 4
        assert (sheet["B3"].font.b, sheet["E2"].value) == (True, "mine")
        assert sheet["C8"].font.i if old == "A1:B3" else sheet["D12"].font.b


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda _, mine: mine.write("C8", 0), "Mine!C8"),
        (lambda _, mine: mine.write_formula("B5", '=""', None, ""), "Mine!B5"),
        (lambda _, mine: mine.merge_range("C3:D3", ""), "merged range C3:D3"),
        (lambda _, mine: mine.add_table("C7:D9", {"header_row": False}), "table Table1"),
        (lambda _, mine: mine.write("A4", "=FURN_COST()"), "Mine!A4"),
    ],
)
def test_a_spill_overwrites_nothing(make, draw, words):
    path = make({"A1": "=FURN_SEQUENCE()"}, draw)
    before = values(openpyxl.load_workbook(path)["Mine"], "A2:D9")
    for warnings in (converted(path)[1], plan(path)):
        assert re.fullmatch(f"Mine!A1: .*8 rows and 3 columns.*{words}.*", *warnings)
    assert values(openpyxl.load_workbook(path)["Mine"], "A2:D9") == before
    assert stored(path)["A1"].value.startswith("#SPILL!")


def test_two_spills_never_cross(make):
    path = make({"C1": "=FURN_SEQUENCE()", "A2": "=FURN_SEQUENCE()"})
    assert [warning[:7] for warning in plan(path)] == ["Mine!A2"]
    assert values(stored(path), "C1:E8") == RUNS


def laid_out_otherwise(book, mine):
    example, sheet = thesis("example"), book.add_worksheet("Bob's data")
    for name, left in (("Demand", 1), ("Setups", 5), ("Products", 10)):
        for row, cells in enumerate(example[name], 2):
            sheet.write_row(row, left, cells)
    titles = [{"header": title} for title in example["Demand"][0]]
    sheet.add_table("B3:D10", {"name": "Book", "columns": titles})
    book.define_name("Costs", "='Bob''s data'!$F$3:$I$7")
    book.define_name("Items", "=Mine!$Z$1")
    book.define_name("Mine!Items", "='Bob''s data'!$K:$L")


@pytest.mark.parametrize(
    "arguments",
    [
        "'Bob''s data'!B3:D10,'Bob''s data'!$F$3:$I$7,'Bob''s data'!K3:L6",
        "'Bob''s data'!B:D, costs, Items,",
        'Book[#All],Costs,Mine!Items,{"Periods",9}',
        'Book[[#Headers],[#Data],[Product]:[Quantity]],Costs,{"Product","Holding cost";1,4.5;2,3.75;3,5}',  # noqa: E501
    ],
)
def test_ranges_need_no_input_sheets(make, arguments):
    path = make({"A1": f"=FURN_SEQUENCE({arguments})"}, laid_out_otherwise, sheets={})
    assert run("check", path).exit_code == 0
    assert plan(path) == plan(path) == []
    assert values(stored(path)) == values(converted(path)[0]["Mine"]) == RUNS


def test_bad_ranges_and_missing_sheets_are_bad_input(make):
    path = make({"A1": "=FURN_SEQUENCE(Book[],Costs,Items)"}, laid_out_otherwise, sheets={})
    with pytest.raises(furnxl.InputError, match=r"data'!B4: .*no header"):
        plan(path)
    with pytest.raises(furnxl.InputError, match="no sheet Products"):
        plan(make({"A1": "=FURN_COST()"}, sheets={}))


@pytest.mark.parametrize(
    "formula",
    [
        "=2*FURN_COST()",
        "=FURN_COST(LOWER(B1))",
        "=FURN_COST(Nowhere)",
        "=FURN_COST([2]Other!A1)",
        "=FURN_COST(A:A)",
        "=Twice",
    ],
)
def test_what_is_not_worked_out_is_reported_and_never_stale(make, formula):
    def draw(book, mine):
        mine.write_formula("A1", formula, None, 77)
        book.define_name("Twice", "=2*FURN_COST()")

    path = make(draw=draw)
    for warnings in (converted(path)[1], plan(path)):
        assert [warning[:8] for warning in warnings] == ["Mine!A1:"]
    assert stored(path)["A1"].value is None


def test_a_wrong_argument_or_name_is_reported(make):
    path = make({"A1": '=FURN_COST("stup")', "A2": "=FURN_CSOT()", "A3": "=@FURN_SEQUENCE()"})
    assert sorted(warning[:7] for warning in plan(path)) == ["Mine!A1", "Mine!A2", "Mine!A3"]
    assert 'Did you mean "setup"' in stored(path)["A1"].value


def test_other_formulas_work_in_the_copy(make):
    def draw(book, mine):
        book.define_name("Runs", "=_xlfn.ANCHORARRAY(Mine!$A$1)")
        book.define_name("Cost", "=FURN_COST()")
        mine.data_validation("H1", {"validate": "list", "source": "=$A$1#"})
        book.add_worksheet("Other").write("A1", '=ROWS(_xlfn.ANCHORARRAY(Mine!A1))&"A1#"')

    cells = {"A1": "=FURN_SEQUENCE()", "E1": "=FURN_COST()/7", "E2": "=ROWS(FURN_SEQUENCE())"}
    book, _ = converted(make(cells | {"E3": "=Cost"}, draw))
    mine = book["Mine"]
    assert (mine["E1"].value, mine["E3"].value) == ("=5285/7", 5285)
    assert mine["E2"].value.startswith('=ROWS({"Period","Product","Quantity";1,"1",100;2,')
    assert mine.data_validations.dataValidation[0].formula1 == "$A$1:$C$8"
    assert book["Other"]["A1"].value.text == '=ROWS(Mine!A1:C8)&"A1#"'
    names = {name: entry.value for name, entry in book.defined_names.items()}
    assert names == {"Runs": "Mine!$A$1:$C$8", "Cost": "5285"}


@pytest.mark.parametrize("name", ["=1+1", "<b>&", "#N/A", "007"])
def test_text_stays_text(make, name):
    sheets = {
        title: [[name if cell == "1" else cell for cell in row] for row in rows]
        for title, rows in thesis("example").items()
    }
    path = make({"A1": "=FURN_SEQUENCE()"}, sheets=sheets)
    plan(path)
    for sheet in (stored(path), converted(path)[0]["Mine"]):
        assert (sheet["B2"].value, sheet["B2"].data_type) == (name, "s")


def test_formulas_on_an_input_sheet_are_not_input(tmp_path):
    sheets = thesis("example")
    sheets["Demand"][0] += [None, "=FURN_SEQUENCE()"]
    sheets["Setups"][0] += [None, "=FURN_COST()"]
    path = save(sheets, tmp_path / "a.xlsx")
    assert plan(path) == plan(path) == []
    assert values(stored(path, "Demand"), "E1:G8") == RUNS
    sheets["Products"][1][1] = "=FURN_COST()"
    with pytest.raises(furnxl.InputError, match="Products!B2: this cell is input"):
        plan(save(sheets, path))


def test_one_template_shows_every_formula_of_its_plan_and_the_others_none():
    shown = set(FORMULAS) - {"FURN_PROMISE", "FURN_PURCHASES"}
    for name in NAMES:
        sheets = [c for part, c in parts(template_path(name)).items() if "worksheets/s" in part]
        calls = {f.text.partition("(")[0] for sheet in sheets for f in find(sheet, "f")}
        assert calls == (shown if name == "formulas" else set())


def test_the_template_stores_its_plan(tmp_path):
    create(path := tmp_path / "a.xlsx", "formulas")
    assert_sound(path)
    problem = furnxl.read(path)
    cheapest = pytest.approx(solve_once("formulas").sequence.cost)
    assert stored(path, "Formulas")["C6"].value == cheapest
    # Several sequences cost the same, and another processor may have stored another.
    runs = [furnxl.Lot(*run) for run in list(stored(path, "FURN Sequence").values)[4:]]
    assert not list(sequence_faults(problem, runs))
    assert Evaluation(problem, runs).costs.total == cheapest


def test_the_template_joins_a_users_own_input_without_the_examples_figures(make):
    path = make()
    assert "Stages" not in add_to(path, "formulas").sheets
    assert_sound(path)
    assert "xl/metadata.xml" in parts(path)
    assert values(stored(path, "FURN Sequence"), "A4:A5") == [("Not planned yet.",), (None,)]
    assert plan(path) == []
    assert values(stored(path, "FURN Sequence"), "A4:C11") == RUNS


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_template_joins_real_workbooks(data, tmp_path):
    example = solve_once("formulas")
    originals = sorted((data / "workbooks").glob("*.xls?"))[::3]
    assert len(originals) == 5
    for original in originals:
        (path := tmp_path / original.name).write_bytes(original.read_bytes())
        add_to(path, "formulas")
        assert furnxl.write(example, path) == ()
        assert_sound(path)
        before, after = parts(original), parts(path)
        changed = {name for name in before if after.get(name) != before[name]}
        assert changed <= INDEX_PARTS | {"xl/calcChain.xml", "xl/metadata.xml"}, path.name


def test_a_table_that_the_file_has_lost_is_no_table(make):
    cells = {"A1": "=FURN_SEQUENCE()", "F1": "=FURN_COST(Lost,Lost)"}
    path = make(cells, lambda _, mine: mine.add_table("K7:L9", {"name": "Lost"}))
    pack(path, {name: part for name, part in parts(path).items() if "tables/" not in name})
    found = planning.plan(file := WorkbookFile(path), Request())
    file.save(path)
    assert [warning.cell for warning in found.warnings] == ["Mine!F1"]
    assert values(openpyxl.load_workbook(path, read_only=True)["Mine"], "A2:C8") == RUNS[1:]


def test_a_call_in_a_retitled_column_is_circular(tmp_path):
    sheets = thesis("example") | {
        "Settings": [["Setting", "Value"], ["Column titles", "Anz = Quantity"]],
        "Demand": [["Product", "Period", "Anz"], ["1", 1, 100], ["2", 2, "=FURN_COST()"]],
    }
    with pytest.raises(furnxl.InputError, match="Demand!C3: this cell is input to the plan"):
        furnxl.read(save(sheets, tmp_path / "plan.xlsx"))


@pytest.mark.parametrize(
    ("title", "warned"), [("Delivered", ["Demand!D3"]), ("Status", ["Demand!D3"]), ("Memo", [])]
)
def test_a_call_in_a_column_that_bears_on_orders_is_blank_with_a_warning(title, warned, tmp_path):
    orders = [["1", 1, 100], ["2", 2, 30, "=FURN_COST()"]]
    sheets = thesis("example") | {"Demand": [["Product", "Period", "Quantity", title], *orders]}
    found = furnxl.read(save(sheets, tmp_path / "plan.xlsx"))
    assert [order.quantity for order in found.orders] == [100, 30]
    assert [warning.cell for warning in found.warnings] == warned
