"""Abbreviated titles are read, and a column that is not read is told if it matters."""

import pytest

from tests.workbook.reading import test_materials
from tests.workbook.reading.test_exports import (
    HEAD,
    W1,
    W2,
    A,
    B,
    C,
    beside,
    errors,
    plant,
    read,
    said,
)

_ = None


def orders(problem):
    return [(order.product, order.period, order.quantity) for order in problem.orders]


@pytest.mark.parametrize(
    "titles",
    [
        "SO Nbr,Cust Name,Item Nbr,Req Ship Dt,Qty Ord,Qty Shp,Ln Stat",
        "SONBR,CUSTNAME,ITEMNBR,DUEDT,QTYORD,QTYSHPD,LNSTAT",
        "ord_num,cust_nm,itm_no,prom_dt,ord_qty,dlvd_qty,ord_sts",
        "OrdNbr,CustNbr,ProdCd,ShpDt,OrdQty,CnclQty,Sts",
    ],
)
def test_abbreviated_titles(titles):
    rows = [["S1", "Ash", *A, 15, "Open"], ["S2", "Elm", *B, 0, "Closed"]]
    problem = read([titles.split(","), *rows])
    assert orders(problem) == [("Chest", 1, 25)]
    assert not problem.warnings
    assert "Not read" not in said(problem)


def test_an_abbreviation_displaces_no_other_name():
    head = ["Item", "Week", "Qty", "Itm Nbr", "Prom Dt", "Qty Ord"]
    problem = read([head, ["Chest", 1, 40, "Mirror", W2, 50]])
    assert orders(problem) == [("Chest", 1, 40)]
    assert 'Not read: "Itm Nbr" D, "Prom Dt" E and "Qty Ord" F.' in said(problem)


@pytest.mark.parametrize(
    ("cells", "cure"),
    [
        (["O", "C", "X"], "Zed = Status"),
        ([_, "Cancelled", _], "Zed = Status"),
        (["Open", "Invoiced", "Open"], "Zed = Status"),
        ([0, 30, 5], "Zed = Delivered"),
        ([_, _, 5], "Zed = Delivered"),
        (["A", "B", "C"], _),
        (["x", _, "x"], _),
        (["Finished", "Unfinished", "Finished"], _),
        (["Ring when it has been shipped", _, _], _),
        ([0, 1, 0], _),
        ([1, 2, 3], _),
        ([0, 0, 0], _),
        ([0, 0, 180], _),
        ([40, 30, 20], _),
    ],
)
def test_an_unread_column_is_judged_by_its_cells(cells, cure):
    demand = beside(["Zed"], *([cell] for cell in cells))
    told = [(one.cell, cure in one.text) for one in read(demand).warnings]
    assert told == [("Demand!D1", True)] * bool(cure)
    ignored = read(demand, [["Column titles", "Zed = ignore"]])
    assert not ignored.warnings
    assert 'Not read: "Zed" D.' in said(ignored)


def test_an_unread_column_of_receipts_is_judged_too():
    receipts = [[*test_materials.DUE, "Zed"], ["Oak", W1, 5, "Received"], ["Oak", W2, 5, "Open"]]
    assert "Receipts!D1" in test_materials.warned(test_materials.read(Receipts=receipts))


def test_a_column_that_a_rule_names_is_read():
    products = [["Product", "Finish", "Note"], ["Chest", "Dark", "Old"], ["Mirror", "Light"]]
    problem = read(Products=products, **{"Setup Rules": [["Attribute", "Cost"], ["Finish", 5]]})
    assert 'Not read: "Note" C.' in said(problem)


@pytest.mark.parametrize(
    ("head", "start"),
    [
        (["Thing", *HEAD[1:]], 'B1: Demand has no column Product. Did you mean "Thing"?'),
        ([*HEAD[:2], "Net Qty"], 'D1: Demand has no column Quantity. Did you mean "Net Qty"?'),
        ([*HEAD[:2], "Zed"], "A1: Demand has no column Quantity. Add it"),
    ],
)
def test_a_missing_column_is_looked_for(head, start):
    demand = [["Producer", *head], *(["Ash", *row] for row in (A, B, C))]
    assert errors(plant(demand)).startswith(f"Demand!{start}")


@pytest.mark.parametrize("head", [["Parent Item", "Component Item"], ["ASSY_NBR", "COMP_NBR"]])
def test_a_bill_in_an_erps_words(head):
    (part,) = test_materials.read(Parts=[[*head, "Qty Per"], ["Chest", "Hinge", 2]]).parts
    assert (part.product, part.part) == ("Chest", "Hinge")


def test_not_made_passes_over_receipts_but_no_material():
    receipts = [test_materials.DUE, ["Oak", W2, 5], ["Toner", W2, 3]]
    assert "under Not made" in errors(test_materials.plant(Receipts=receipts))
    problem = test_materials.read(["Not made", "Toner, Oak"], Receipts=receipts)
    assert [receipt.material for receipt in problem.receipts] == ["Oak"]
