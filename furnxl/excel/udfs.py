"""The FURN_ formulas as Excel calls them. What they mean is in `furnxl.actions.formulas`.

Excel does not know that a formula reads the input sheets, so each is volatile: it is called at
every recalculation. The cells are then read again, and solved only if they have changed.

The add-in passes `sign`, after the user's arguments. See `Recalculations.of`.
"""

from collections.abc import Callable
from typing import TypeVar

import xlwings as xw

from furnxl.actions.formulas import FORMULAS, SECONDS, Plans, Spill, evaluate, explained
from furnxl.excel.recalculation import Recalculations
from furnxl.excel.udf_arguments import Untouched, read_argument
from furnxl.model.errors import FurnxlError

_RECALCULATIONS = Recalculations(Plans(SECONDS))
_F = TypeVar("_F", bound=Callable[..., Spill])


def _udf(function: _F) -> _F:
    formula = FORMULAS[function.__name__]
    function.__doc__ = formula.help
    function.__annotations__ = {}  # xlwings would take each hint for a converter.
    for argument in formula.arguments:
        xw.arg(argument.name, Untouched, doc=argument.help)(function)
    xw.arg("sign", Untouched, vba="FurnxlSign()")(function)
    xw.func(volatile=True)(function)  # Last, since `xw.arg` resets it.
    return function


@_udf
def FURN_SEQUENCE(
    caller: xw.Range,
    demand: object = None,
    setups: object = None,
    products: object = None,
    settings: object = None,
    sign: object = None,
) -> Spill:
    return _call("FURN_SEQUENCE", caller, sign, demand, setups, products, settings)


@_udf
def FURN_LOTSIZES(
    caller: xw.Range,
    demand: object = None,
    setups: object = None,
    products: object = None,
    settings: object = None,
    sign: object = None,
) -> Spill:
    return _call("FURN_LOTSIZES", caller, sign, demand, setups, products, settings)


@_udf
def FURN_COST(caller: xw.Range, what: object = None, sign: object = None) -> Spill:
    return _call("FURN_COST", caller, sign, what)


@_udf
def FURN_SHORTAGES(caller: xw.Range, sign: object = None) -> Spill:
    return _call("FURN_SHORTAGES", caller, sign)


@_udf
def FURN_WORKFORCE(caller: xw.Range, sign: object = None) -> Spill:
    return _call("FURN_WORKFORCE", caller, sign)


@_udf
def FURN_PRODUCTION(caller: xw.Range, stage: object = None, sign: object = None) -> Spill:
    return _call("FURN_PRODUCTION", caller, sign, stage)


@_udf
def FURN_PURCHASES(caller: xw.Range, sign: object = None) -> Spill:
    return _call("FURN_PURCHASES", caller, sign)


@_udf
def FURN_PROMISE(
    caller: xw.Range, product: object = None, quantity: object = None, sign: object = None
) -> Spill:
    return _call("FURN_PROMISE", caller, sign, product, quantity)


@_udf
def FURN_STATUS(caller: xw.Range, sign: object = None) -> Spill:
    return _call("FURN_STATUS", caller, sign)


def _call(name: str, caller: xw.Range, sign: object, *given: object) -> Spill:
    try:
        constants = repr([one for one in given if not isinstance(one, xw.Range)])
        now = _RECALCULATIONS.of(caller, sign, (name, constants))
        return evaluate(name, [read_argument(argument, now) for argument in given], now.workbook)
    except FurnxlError as error:
        return explained(error)
    except Exception as error:  # Left to xlwings, the cell would show a traceback.
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:80]
        return [[f"furnxl could not work this out. Press F9 to try again. ({cause})"]]
    finally:
        _RECALCULATIONS.answered()
