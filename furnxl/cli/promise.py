"""The command that quotes a date for a new order."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from furnxl.cli import batch
from furnxl.cli.options import input_options, job_for
from furnxl.model.errors import Message


# So that a quantity of -5 is refused as a quantity, and not as an option.
@click.command(
    short_help="Find when a new order could be ready, and its cost.",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("book")
@click.argument("product")
@click.argument("quantity")
@click.option("--json", "as_json", is_flag=True, help="Print the periods as one line of JSON.")
@input_options
def promise(book: str, product: str, quantity: str, as_json: bool, **options: Any) -> None:
    """Find the earliest period for QUANTITY of PRODUCT that makes no other order later or shorter.

    Shows its extra cost, and any later periods that are cheaper. BOOK is not changed.
    """
    from furnxl.actions import promise as promises
    from furnxl.xlsx.door import WorkbookFile

    job = job_for(**options)

    def quote(book: str) -> batch.Done:
        file, request = WorkbookFile(Path(book)), job.request
        found = promises.promise(file, request, lambda: product, lambda _: quantity)
        warnings = list(found.today.warnings)
        if not found.proved:
            warnings.append(Message(promises.doubt(found)))
        if not as_json:
            return warnings, promises.sentences(found)
        given = [{k: v for k, v in vars(one).items() if v is not None} for one in found.options]
        answer = {"options": given}
        return warnings, [json.dumps(answer if found.proved else answer | {"proved": False})]

    sys.exit(batch.run([book], quote, json=as_json))
