"""Quote a period for a new order. The workbook is not changed."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from furnxl.actions.door import Door
from furnxl.actions.request import Request
from furnxl.model.errors import InputError
from furnxl.questions import promise as promises
from furnxl.questions.promise import Promise, doubt, sentences
from furnxl.workbook.last_plan import with_last_plan
from furnxl.workbook.shown import shown_plan

__all__ = ["Promise", "doubt", "promise", "sentences"]


def promise(
    door: Door, request: Request, product: Callable[[], str], quantity: Callable[[str], str]
) -> Promise:
    """Each is asked for only once all before it is sound. `quantity` is given the product."""
    problem = request.read(door.read())
    name = promises.product_named(problem, product())
    units = promises.quantity_of(quantity(name))
    results = cache(door.result)  # Under a Change cost, Sequence is wanted twice.
    problem, shown = with_last_plan(problem, results), None
    with suppress(InputError):  # Sequence shows no plan of this input.
        shown = shown_plan(results, problem)
    with request.watch(problem.settings.time_limit) as progress:
        return promises.promise(
            problem, name, units, shown=shown, progress=progress, stopped=request.stopped
        )
