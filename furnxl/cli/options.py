"""The options that change a command's input for one run."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from furnxl.cli.job import Job

_overrides = click.option(
    "--set",
    "overrides",
    metavar='"SETTING=VALUE"',
    multiple=True,
    help='Change a setting for this run alone, as in --set "Time limit=5". May be repeated.',
)
_demand = click.option(
    "--demand",
    metavar="ORDERS",
    help="Take the orders from this file, in place of the Demand sheet, for this run alone. "
    "It may be CSV, .xlsx, .xls, .xlsb, .ods or a web page.",
)
_encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="That of ORDERS, such as cp1250. Needed only if furnxl says that it is unsure.",
)


def input_options(command: Callable[..., None]) -> Callable[..., None]:
    return _overrides(_demand(_encoding(command)))


def job_for(demand: str | None, encoding: str | None, **options: Any) -> "Job":
    from furnxl.cli.job import Job

    if demand is not None:
        from furnxl.xlsx.reading.order_file import OrderFile

        return Job(orders=OrderFile(Path(demand), encoding), **options)
    if encoding:
        raise click.UsageError("--encoding is that of the file which --demand names. Give both.")
    return Job(**options)
