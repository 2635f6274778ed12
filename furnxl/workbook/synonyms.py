"""Other words for the sheets, columns and settings.

A word is here only if it can mean nothing else in its place: `Cost` on Products, or `Order date`
on Demand, would be a guess.
"""

from furnxl.workbook.fields import Field

_SHEETS = {
    "Settings": "Setting, Parameters, Options, Config, Configuration",
    "Products": "Product, Items, SKUs, Articles, Product list, Item list, Item master, "
    "Product master",
    "Demand": "Demands, Orders, Order book, Sales orders, Open orders, Customer orders",
    "Forecast": "Forecasts, Sales forecast, Demand forecast",
    "Setups": "Setup, Changeovers, Changeover, Setup costs, Setup cost, Changeover costs, "
    "Changeover cost, Setup matrix, Changeover matrix",
    "Setup Hours": "Setup times, Setup time, Changeover hours, Changeover times, Changeover time",
    "Lines": "Production lines",
    "Line Products": "Line product",
    "Shifts": "Shift, Shift pattern, Shift patterns, Shift times",
    "Holidays": "Holiday, Public holidays, Bank holidays, Plant holidays, Shutdowns",
    "Firm Lots": "Firm lot, Firm runs, Frozen lots, Released lots",
    "Stock": "Stock, Stocks, Inventory, On hand, Stock on hand, Stock levels, Stock balance, "
    "Inventory on hand, Finished goods, Finished stock, FG stock, FG inventory, Opening stock, "
    "Current stock, Stock list, Stock report, Inventory report, Warehouse",
    "Stages": "Work centers, Work centres, Departments",
    "Routing": "Routings, Routes",
    "Parts": "BOM, Bill of materials, Components",
    "Materials": "Material, Raw materials, Material list, Bought parts, Purchased parts",
    "Receipts": "Scheduled receipts, Open purchase orders, Open POs",
    "Setup Rules": "Setup rule, Changeover rules, Changeover rule",
    "Setup Log": "Setups log, Setup history, Changeover log, Changeovers log, Changeover history",
}

_FIELDS = {
    "Setting": "Settings, Parameter, Option, Name, Key",
    "Value": "Values",
    "Product": "Products, SKU, Item, Article, Model, Code, Product code, Product name, Product ID, "
    "Product no, Product number, Item code, Item name, Item ID, Item no, Item number, SKU code, "
    "Article no, Article number, Stock code, Part no, Part number, Material no, "
    "Material number, Material code",
    "Quantity": "Qty, Units, Pcs, Pieces, Demand, Order qty, Order quantity, Qty ordered, "
    "Quantity ordered, Ordered qty, Open qty, Open quantity, Qty due, Qty per, Quantity per",
    "Period": "Due period, Period due, Period no, Week, Wk, Due week, Week due, Week no, Bucket",
    "Due date": "Due, Date, Date due, Due on, Due by, Delivery date, Ship date, Required date, "
    "Date required, Need date, Need by, Promise date, Promised date, Deadline, "
    "Deliv date, Requested date, Requested delivery date",
    "Order": "Order no, Order number, Order ID, Order ref, Sales order, SO, SO no, PO, PO no, "
    "PO number, Reference, Ref",
    "Customer": "Client, Customer name, Account",
    "Holding cost": "Holding, Holding costs, Carrying cost, Carrying costs, Carry cost, "
    "Inventory cost, Storage cost, Inventory holding cost, Inventory carrying cost, "
    "Unit holding cost",
    "Production cost": "Production costs, Manufacturing cost, Unit production cost",
    "Price": "Unit price, Selling price, Sales price, Sale price",
    "Shortage cost": "Stockout cost, Lost sale cost, Shortage penalty",
    "Backorder cost": "Backlog cost, Late cost, Lateness cost, Late penalty",
    "On hand": "Stock, In stock, Inventory, Opening stock, Initial stock, Opening inventory, "
    "Initial inventory, Stock on hand, Qty on hand, Quantity on hand, On hand qty",
    "Safety stock": "Buffer stock, Safety inventory",
    "Family": "Product family, Suite, Setup family, Setup group",
    "Min lot": "Minimum lot, Min lot size, Minimum lot size, Min batch, Min batch size",
    "Lot multiple": "Batch multiple, Lot size multiple",
    "Scrap": "Scrap rate, Reject rate",
    "Hours": "Hrs, Setup hours, Changeover hours, Setup time, Changeover time, Minutes",
    "Date": "Day, Week of, Week starting, Week commencing",
    "Max lot": "Maximum lot, Max lot size, Maximum lot size, Max batch, Max batch size",
    "From": "From product, From item, From SKU, Previous, Before",
    "To": "To product, To item, To SKU, Next, After",
    "Cost": "Costs, Setup cost, Changeover cost",
    "Stage": "Work center, Work centre, Department, Dept, Operation, Process, Stage name",
    "Line": "Production line, Line name, Line code, Line ID",
    "Workers": "Headcount, Staff, Operators, Employees, Crew",
    "Max workers": "Maximum workers, Max headcount, Max staff",
    "Hourly wage": "Wage, Hourly rate, Wage rate, Hourly pay",
    "Hours per unit": "Hrs per unit, Hours/unit, Hrs/unit, Labour hours, Labor hours, Std hours, "
    "Standard hours, Minutes per unit, Mins per unit, Min/unit",
    "Material cost": "Materials cost, Material costs",
    "Pay per unit": "Piece rate",
    "Part": "Component, Child",
    "Periods": "Horizon, Planning horizon, Number of periods",
    "Start date": "Plan start, Starting date, First day",
    "Period length": "Bucket size, Time bucket",
    "Runs per period": "Max runs per period, Lots per period",
    "Current setup": "Initial setup, Current product",
    "Longest hold": "Max hold, Maximum hold",
    "Time limit": "Timeout, Solver time limit",
    "Overtime hours": "OT hours",
    "Overtime premium": "OT premium",
    "Hiring cost": "Hire cost",
    "Firing cost": "Layoff cost, Severance cost",
    "Shortages allowed": "Allow shortages",
    "Storage limit": "Storage capacity, Warehouse capacity",
    "Setup cost": "Setup costs, Changeover cost, Changeover costs, Cost per setup",
    "Setup hours": "Setup hrs, Setup time, Setup minutes, Changeover hours, Changeover time, "
    "Changeover minutes",
    "Setup cost per hour": "Changeover cost per hour, Setup cost/hour, Setup hourly rate",
}


def of_sheet(title: str) -> list[str]:
    return _SHEETS[title].split(", ") if title in _SHEETS else []


def of_field(field: Field) -> list[str]:
    anywhere = _FIELDS[field.title].split(", ") if field.title in _FIELDS else []
    return [*anywhere, *field.also]
