"""What ERPs call things. Each pattern must match all the words of a title, in lower case."""

from collections.abc import Mapping
from dataclasses import replace

from furnxl.workbook.fields import Field, Table
from furnxl.workbook.schema.abbreviations import fits
from furnxl.workbook.schema.products import PRODUCTS

_QTY = r"(qty|quantity|units|pcs|pieces)"
_NO = r"(no|nr|num|number|id|code|ref|reference)"
_DATE = r"(date|dt|day|on|by)"


def _amount(words: str) -> str:
    """Such as `Open`, `Open qty` and `Qty open`."""
    return rf"(total |line )?(({words})( order)?( {_QTY})?|{_QTY} ({words}))"


def _day(words: str) -> str:
    kind = r"(ship|shipment|shipping|delivery|deliv|del|dispatch|despatch|due)"
    return rf"(line |customer )?(({words})( {kind})?( {_DATE})?|date( of)? ({words}))"


_OPEN = (
    _amount(
        r"open|outstanding|outst|o s|remaining|remain|rem|pending|balance|bal|unshipped|undelivered"
        r"|unfulfilled|not shipped|not delivered|left|(left |remaining |still |yet )?to (be )?"
        r"(deliver|delivered|fulfill?)|(left|remaining|still|yet) to ship|balance to (ship|deliver)"
        r"|deliver remainder"
    )
    + rf"|{_QTY} due|due {_QTY}"
)
_BASE = r"(base|stock|stocking|inventory|stockkeeping|sku)( (unit|units|uom|um))?"

PRODUCT = (
    rf"(product|item|article|part|material|sku|stock|variant|model) ({_NO}|sku)",
    r"(product )?(internal reference|default code)|product variant|products?|sku|material",
    r"item|article|model|code|part|no",
)
# Of these and the following, the first that a sheet has is read.
DUE_DATE = (
    r"due( on| by)?|date due|(line|order) due( date)?|ex (works|factory)( date)?|etd",
    rf"(planned |scheduled |sched |expected |exp |estimated |est |target )?"
    rf"(ship|shipment|shipping|dispatch|despatch) {_DATE}|date to ship|to ship {_DATE}",
    _day("promised?|confirmed|conf|committed|commit|commitment|acknowledged"),
    _day("planned|scheduled|schedule|expected|estimated|target") + r"|eta"
    rf"|(delivery|deliver|deliv|del|dlv) {_DATE}|date of delivery",
    _day("requested|request|req|reqd|required|need|needed|want|wanted") + r"|deadline",
)
QUANTITY = (
    rf"(total |line )?((ordered|order|ord|sales|sold) {_QTY}|({_QTY} )?ordered)|product uom qty",
    _QTY,
    _OPEN,
)
ORDER = (
    rf"(sales order|so|s o|order|sales document|sales doc)( {_NO})?",
    rf"(document|doc|transaction) {_NO}|num",
    rf"(customer )?po( {_NO})?",
)
CUSTOMER = (
    r"(customer|client|account|sell to customer|sold to( party)?)( name)?",
    rf"(customer|client|sell to customer) {_NO}",
)
ON_HAND = (
    r"(total |physical )?(on hand|onhand|in stock|stock|inventory|qoh|unrestricted)"
    rf"( on hand)?( {_QTY})?|{_QTY} (on hand|in stock)|(actual|balance|bal) {_QTY}",
)

_TO_RECEIVE = (
    _OPEN
    + "|"
    + _amount(
        r"unreceived|not received|(left |remaining |still |yet )?to (be )?received?|on order"
        r"|receive remainder"
    )
)
MATERIAL = (*PRODUCT, r"(material|item|product|part) name")
PURCHASED = (rf"{QUANTITY[0]}|(po|purchase|purchased) {_QTY}", _QTY, _TO_RECEIVE)
ARRIVAL = (
    r"due( on| by)?|date due|(line|order|po) due( date)?",
    rf"(promised|confirmed) (receipt|arrival)( {_DATE})?|{DUE_DATE[2]}",
    rf"(planned|scheduled|expected|estimated) (receipt|arrival)( {_DATE})?|{DUE_DATE[3]}",
    rf"(receipt|arrival) {_DATE}|receive by|arrival|arrives|{DUE_DATE[4]}",
)
PURCHASE_ORDER = (rf"(purchase order|po|p o|order|purchasing document)( {_NO})?", ORDER[1])

_ITEM = rf"( (item|part|product|material|article|sku))?( {_NO})?"
PARENT = rf"(parent|assembly|finished( goods?)?){_ITEM}"
COMPONENT = rf"(component|child){_ITEM}"

_PLACE = r"(warehouse|whse|wh|location|loc|storage location|site|bin|store|plant|depot|branch)"
_BATCH = (
    rf"(batch|lot|run)( size| {_QTY})?|(base|basic|bom|output|reference) {_QTY}|per( {_QTY})?"
    rf"|{_QTY} per (batch|lot|run)|(units|pieces|pcs) per cycle"
)

AIDS: Mapping[str, Mapping[str, str]] = {
    "Demand": {
        "Open quantity": _OPEN,
        "Delivered": _amount(
            "(already )?(delivered|shipped|dispatched|despatched|fulfilled|deliv|dlvd|shpd)"
            "( received| to date)?"
        ),
        "Cancelled": _amount("cancell?ed|canc|void|voided|deleted|rejected"),
        "Closed": r"(is |line |order |manually )?(closed|completed?)|(completely|fully) "
        r"(shipped|delivered)|delivery completed?|reason for rejection|rejection reason",
        "Still open": r"(is|still) open|open (line|order|release|flag)|active",
        "Status": r"((sales |overall )?(order|line|item|so|document|doc|row|delivery|shipment"
        r"|shipping|ship|fulfill?ment) )*(overall )?(status|state)( name| description| code)?",
        "Open stock quantity": rf"({_OPEN}) (in )?{_BASE}|open stock quantity",
        "Stock quantity": rf"{_BASE} {_QTY}|{_QTY} (in |as per )?{_BASE}|(total )?eaches",
        "Units in each": rf"(uom |unit )?conversion( factor)?|units in each"
        rf"|(pack|case|box|carton) (size|{_QTY})"
        rf"|{_QTY} per (uom|unit( of measure)?|box|case|carton|pack)|items per unit",
        "Unit": r"(sales |order )?(uom|um|u m|u of m|units?|unit of measure)( code| name)?",
        "Line number": rf"(order |so |sales order )?(line|ln|pos|position|item|row|line item)"
        rf"( {_NO})?|(schedule line|release|rel|shipment|delivery)( {_NO})?",
        "Description": r"(item |product |line |material )?(description|desc|text|memo|name)|label",
    },
    "Products": {"Place": rf"place|{_PLACE}( {_NO}| name)?|(lot|batch|serial) {_NO}"},
    "Routing": {"Batch size": _BATCH},
    "Parts": {"Batch size": _BATCH},
}
"""Columns that are no field, but say how one is to be read."""
AIDS = {
    **AIDS,
    "Stock": AIDS["Products"],
    "Materials": AIDS["Products"],
    "Receipts": {
        **AIDS["Demand"],
        "Open quantity": _TO_RECEIVE,
        "Delivered": _amount(
            "(already )?(received|receipted|rcvd|recd|recvd|delivered)( to date)?"
        ),
        "Closed": rf"{AIDS['Demand']['Closed']}|(completely|fully) received|deletion indicator",
        "Status": rf"(po |purchase order |receipt )?{AIDS['Demand']['Status']}",
        "Line number": rf"(po |purchase order )?({AIDS['Demand']['Line number']})",
    },
}

_SHIPPED = (
    r".*(%|percent|pct).*(deliver|ship|fulfil).*|.*(deliver|ship|fulfil).* (%|percent|pct)"
    r"|(actual ship(ment)?|shipped|delivered) date|date (shipped|delivered)"
    rf"|{_amount('invoiced|billed|back ?order(ed)?|b o')}"
)
_RECEIVED = (
    r"(received|delivered) (date|on)|date (received|delivered)|actual (receipt|delivery).*"
    r"|.*(%|percent|pct).*receiv.*|.*receiv.* (%|percent|pct)"
)
SIGNS_OF_DELIVERY = (_SHIPPED, _RECEIVED)
"""Of `BEARING`, those that add nothing once it is known what is still open."""

_RESERVE = r"(safety|buffer|min|minimum) (stock|inventory)( \w+)?|reorder (point|level)"
BEARING: Mapping[str, Mapping[str, str]] = {
    "Demand": {
        _SHIPPED: "If some of these orders have shipped, add the open quantity to the export.",
        r"(on |credit )?hold|blocked|(delivery|credit) block": "Orders on hold are planned too.",
    },
    "Products": {
        _RESERVE: "To keep that many units in stock, call it Safety stock.",
        r"yield( %)?": "Give the share that is lost under Scrap.",
        r"wip|work in (progress|process)|in production": "List released runs on Firm Lots.",
        rf"moq|(min|minimum) (order|production) {_QTY}": "For a smallest run, call it Min lot.",
    },
    "Routing": {
        r"(std )?(set ?up|changeover|fixed|teardown|queue|wait|move)( (time|hours|hrs|min\w*))+"
        r"|set ?up": "Spread it over Hours per unit, or take it off the stage's Max regular hours.",
        r"yield( %)?": "Give the share that is lost under Scrap.",
        r"efficiency( %)?|crew( size)?": "Allow for it in Hours per unit.",
    },
    "Parts": {
        r"(scrap|waste|wastage|yield|loss)( \w+)?( %)?": "Give the share that is lost under Scrap."
    },
    "Materials": {
        rf"{_RESERVE}|{_amount('allocated|reserved')}": "The plan may use up all of On hand.",
        _amount("on order|ordered|incoming|in transit"): "List what is on order on Receipts.",
        rf"{_amount('available|free')}|{_QTY}": "If it is what is in stock, call it On hand.",
        r"(.* )?lead( .*)?|(delivery )?(days|weeks)": "If it is the wait, call it Lead time.",
    },
    "Receipts": {
        _RECEIVED: "If some of these have been received, add the open quantity to the export.",
    },
    "Shifts": {r"(\w+ )?(breaks?|lunch)( \w+)?": "A break is a gap between two rows."},
    "Holidays": {
        r"(employee|worker|staff|person|operator)( \w+)?": "Each row shuts the plant, or its Line.",
        r"hours|half day|days|(number|no) of days": "A row takes whole days, up to its End date.",
    },
}
"""Columns that plainly bear on planning but are not read, and what to say of each."""

HOLIDAY_NAME = (
    r"(\w+ )?(holiday|shutdown|closure)( \w+)?|name|description|reason|why|occasion"
    r"|(note|comment|remark)s?|weekday"
)

_BESIDE_DEMAND = {
    r"(public |bank |plant )?holidays?|shutdowns?": "Put all days off on one sheet, Holidays.",
    r"shifts?( patterns?)?": "Put all shifts on one sheet, Shifts.",
    r"wip|work in (progress|process)|(open )?(work|production|manufacturing) orders": (
        "List released runs on Firm Lots."
    ),
    r"(\w+ )?(?<!purchase )(orders|demand|backlog)( (?!forecast)\w+)?": (
        "Only one sheet of orders is planned. If these count too, paste them below the others."
    ),
}
BEARING_SHEETS = {
    "Demand": _BESIDE_DEMAND,
    "Forecast": {r"(\w+ )?forecasts?( \w+)?": "Put all of the forecast on one sheet, Forecast."},
    "Materials": {
        r"(open )?(purchase orders|pos)|(scheduled )?receipts( \w+)?": (
            "Put all that is on order on one sheet, Receipts."
        ),
    },
}
"""By the sheet that is read, the names of others that may have been meant to be."""

STOCK = Table(
    "Stock",
    "stock",
    "Finished stock, for a workbook whose Products has no On hand.",
    (
        replace(PRODUCTS.column("name"), name="product", names_from="Products", patterns=PRODUCT),
        replace(
            PRODUCTS.column("on_hand"),
            required=True,
            patterns=(*ON_HAND, _QTY),
        ),
    ),
)


def aid_titled(table: Table, title: str) -> str | None:
    """The first of the table's `AIDS` that `title` fits."""
    aids = AIDS.get(table.title, {})
    return next((aid for aid, form in aids.items() if fits(form, title)), None)


def preference(field: Field, title: str) -> int | None:
    """The place of the first of the field's patterns that `title` fits."""
    return next((n for n, form in enumerate(field.patterns) if fits(form, title)), None)
