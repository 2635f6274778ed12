"""The sheet Settings."""

from dataclasses import replace

from furnxl.model.measures import COUNT
from furnxl.model.settings import Settings
from furnxl.workbook.fields import Field, Kind, Table, measured
from furnxl.workbook.schema.columns import (
    count,
    field,
    limit,
    none_if_blank,
    number,
    one_of,
    optional,
    since,
    switch,
)

FORMAT_VERSION = 2


def _reading(title: str, note: str, blank: str, *choices: str) -> Field:
    kind: Kind = "choice" if choices else "text"
    return replace(
        field(title, kind, note), blank=blank, choices=choices, for_reading=True, since=2
    )


# fmt: off
SETTING_FIELDS = measured(Settings, (
    replace(count("Format version", "The version of this workbook's layout. Lines, Shifts, and "
                  "changeovers without Setups need version 2.",
                  "the newest, with a warning about anything that version 1 would not read"),
            measure=COUNT),
    none_if_blank(count("Periods",
                        "How many periods to plan. Orders due later are left out, with a warning.",
                        "up to the last order")),
    Field("Start date", "start_date", "date", "The day on which period 1 begins.",
          blank="periods have numbers only, and orders cannot have due dates", blank_is_none=True),
    Field("Period length", "period_length", "length",
          "How long a period is, in hours, days, weeks or months.", default="1 week",
          choices=("4 hours", "1 day", "1 week", "2 weeks", "4 weeks", "1 month")),
    count("Runs per period", "The most runs that a line can start in one period.",
          "1, or no limit if Line hours are given"),
    none_if_blank(one_of("Products", "Current setup",
                         "The product that the line is set up for now.",
                         "the first run is priced by the row Start of Setups")),
    none_if_blank(count("Longest hold",
                        "The most periods before its due period that an order may be made.",
                        "no limit")),
    limit("Line hours", "The hours that a line has in a period, for runs and setups."),
    Field("Split orders", "split_orders", "yes or no",
          "Whether one order may be made in several runs, in whole units.", choices=("Yes", "No"),
          blank="Yes if Line hours are given or an order is above its Max lot, and otherwise No"),
    Field("Method", "method", "choice", "How to search for the sequence. Auto chooses for you.",
          default="Auto", choices=("Auto", "DP", "MIP")),
    number("Time limit", "Seconds to search, before the best plan so far is taken.", 30),
    optional("Regular hours", "Hours that one worker works in a period. Needed with Stages.", ""),
    number("Overtime hours", "The most overtime that one worker can add in a period."),
    Field("Overtime premium", "overtime_premium", "percent",
          "What overtime pays on top of regular pay: 50% is time and a half.", default=0.5),
    number("Hiring cost", "The cost of taking on one worker."),
    number("Firing cost", "The cost of laying off one worker."),
    optional("Idle pay", "Pay for a worker with no work for a period, at stages paid by the unit.",
             "what a fully busy worker earns there, on average"),
    switch("Shortages allowed", "Whether the shop may leave part of an order unfilled.", "Yes"),
    switch("Workers can move", "Whether workers may change stage.", "Yes"),
    switch("Whole workers", "Whether each stage must have a whole number of workers.", "No"),
    count("Periods per day", "Where a period is a shift or less, how many make a day.",
          "Workforce has no table by day"),
    replace(count("Shop periods per period",
                  "Plans the shop in finer steps, such as 5 days to each week of the line."),
            default=1),
    switch("Replan", "Whether to try other sequences, for a higher net profit.", "Yes"),
    since(2, limit("Storage limit",
                   "The most finished units in stock at a period's end, On hand included.")),
    since(2, switch("Orders may stay open",
                    "Whether a product with a Backorder cost may still be owed at the end.", "No")),
    since(2, number("Change cost", "What it is worth to keep a run where the last plan had it: "
                    "paid for each run gained or lost in the Steady periods.")),
    since(2, replace(count("Steady periods", "How many first periods Change cost covers."),
                     default=4)),
    since(2, number("Move cost", "The cost of moving one worker to another stage.")),
    since(2, limit("Setup cost per hour", "Prices each changeover that has hours and no cost.",
                   "such a changeover is an error")),
    Field("On time means", "on_time_means", "choice",
          "Whether an order may be ready after its due date, in the same period.",
          default="In its period", choices=("In its period", "By its date"), since=2),
    since(2, replace(count("Forecast from", "The first period whose forecast is planned. Before "
                           "it, only orders are."), default=1)),
    _reading("Not made", "The codes whose orders and receipts are passed over, between commas: "
             "Freight, SVC*.", "every order is for a product"),
    _reading("Closed statuses", "Each Status that closes an order or a receipt, between commas.",
             "Cancelled, Closed, Shipped and the like"),
    _reading("Column titles",
             "How to read your export's columns, as in: Promised = Due date, Balance = ignore.",
             "furnxl goes by their titles"),
    _reading("Week numbers", "How weeks of the year are counted. US is as WEEKNUM counts.",
             "ISO, with a warning in a year in which they differ", "ISO", "US"),
    _reading("Date order", "How to read text such as 04/01/2027, where no other date shows.",
             "such a date is an error", "Day first", "Month first"),
    _reading("Decimal mark", "How to read text such as 1,250, where no other number shows.",
             "such a number is an error", "Point", "Comma"),
))

SETTINGS = Table("Settings", "settings", "The rules for the whole plan, one to a row.", (
    Field("Setting", "setting", "name", "The name of the setting.", required=True,
          choices=tuple(setting.title for setting in SETTING_FIELDS)),
    Field("Value", "value", "text", "Its value; a blank one takes the default.", required=True),
))
# fmt: on
