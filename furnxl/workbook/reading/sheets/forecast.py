"""The rows of Forecast, each for a period or a month."""

from furnxl.model.records import Forecast
from furnxl.model.settings import Settings
from furnxl.workbook import schema
from furnxl.workbook.reading.findings import Findings
from furnxl.workbook.reading.sheets.orders import in_periods
from furnxl.workbook.reading.sheets.rows import Values


def read_forecast(
    rows: list[Values], settings: Settings, findings: Findings
) -> tuple[Forecast, ...]:
    """A forecast for a day that is over is passed over."""
    start = settings.start_date
    rows = [r for r in rows if not (start and r.get("due_date") and r["due_date"] < start)]
    in_periods([row for row in rows if "month" not in row], schema.FORECAST, settings, findings)
    for row in rows:
        row.pop("due_date", None)
        row.setdefault("period", 1)
    return tuple(Forecast(**row) for row in rows)
