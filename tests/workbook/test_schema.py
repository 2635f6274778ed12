"""The schema agrees with the model and with the manual."""

import runpy
from dataclasses import MISSING, fields
from pathlib import Path

import pytest

from furnxl.model.inputs import SHEETS
from furnxl.model.settings import Settings
from furnxl.workbook import schema
from furnxl.workbook.reading.values.column import read_value

LISTS = [table for table in schema.TABLES if table.record]


def test_the_reference_is_current():
    script = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "build_reference.py"))
    page = script["PAGE"].read_text("utf-8")
    assert page == script["current_page"](), "run: python docs/build_reference.py"


@pytest.mark.parametrize("table", LISTS, ids=lambda table: table.title)
def test_columns_are_the_fields_of_their_record(table):
    defaults = {field.name: field.default for field in fields(table.record)}
    if table is schema.CALENDAR:
        defaults |= {"due_date": None, "end_date": None}  # A row keeps only its period.
    if table is schema.FORECAST:
        defaults["due_date"] = None
    if table is schema.PARTS:
        defaults["stage"] = None  # It may be blank, but comes before fields that may not.
    no_columns = {"source", "attributes", "brought_forward"}
    assert defaults.keys() - no_columns == {column.name for column in table.columns}
    for column in table.columns:
        if column.required or (column.name == "period" and table.one_of):
            assert defaults[column.name] is MISSING
        elif column.kind != "text":
            assert defaults[column.name] == column.default


def test_the_stated_defaults_are_the_models():
    stated = {
        field.name: None if field.default is None else read_value(field.default, field)
        for field in schema.SETTING_FIELDS
        if not field.for_reading
    }
    assert stated.pop("format_version") is None
    assert stated.keys() == {field.name for field in fields(Settings)} - {"cells", "not_made"}
    assert Settings(**stated) == Settings()


def test_each_number_has_the_measure_of_its_kind():
    for field in (*schema.SETTING_FIELDS, *(c for table in LISTS for c in table.columns)):
        assert field.measure.whole == (field.kind == "whole number"), field.title
        assert (field.measure.unit == "share") == (field.kind == "percent"), field.title
        assert field.measure.unit or field.kind != "number", field.title


def test_messages_call_each_list_by_its_sheet():
    assert {table.name: table.title for table in LISTS} == SHEETS


def test_input_sheets_are_known_in_any_case():
    assert all(map(schema.is_input_sheet, ["Demand", " SETUPS "]))
    assert not any(map(schema.is_input_sheet, ["Summary", "Production", "Start Here"]))
