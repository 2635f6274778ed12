"""Print the VBA modules of the FURN_ formulas as JSON.

This is a program of its own because `windows_stub` changes the process that it runs in.

Excel refuses `MacroOptions` while no workbook is showing. So source/ThisWorkbook.cls registers the
help once, when the first workbook is active, and ignores any error in doing so.
"""

import io
import json
from importlib import import_module
from types import ModuleType, SimpleNamespace

from furnxl.excel import windows_stub

_FORMULAS = "furnxl.excel.udfs"
_LONGEST_HELP = 255


def _wrappers(formulas: ModuleType) -> str:
    from xlwings.udfs import generate_vba_wrapper

    text = io.StringIO()
    text.write('#Const App = "Microsoft Excel"\n')  # Or the calling cell is not passed on.
    # Given a name that ends in .xlam, xlwings would search the user's workbook for code.
    generate_vba_wrapper(_FORMULAS, formulas, text, SimpleNamespace(Name="furnxl"))
    return text.getvalue().replace("= Err.Description", "= FurnxlFailure(Err.Description)")


def _help(formulas: ModuleType) -> str:
    """`host` is a plain Object, so an Excel that lacks an option fails where it can be ignored."""
    lines = [
        "Option Explicit",
        "Option Private Module",
        "Public Sub FurnxlDescribeFormulas(ByVal host As Object)",
        "    On Error Resume Next",
    ]
    for formula in (f.__xlfunc__ for f in vars(formulas).values() if hasattr(f, "__xlfunc__")):
        options = [
            f'Macro:="\'" & ThisWorkbook.Name & "\'!{formula["name"]}"',
            f"Description:={_literal(formula['ret']['doc'])}",
            'Category:="furnxl"',
        ]
        if tips := [_literal(arg["doc"]) for arg in formula["args"] if not arg["vba"]]:
            options.append("ArgumentDescriptions:=Array(" + ", _\n            ".join(tips) + ")")
        lines.append("    host.MacroOptions " + ", _\n        ".join(options))
    return "\n".join([*lines, "End Sub", ""])


def _literal(text: str) -> str:
    return '"' + " ".join(text.split())[:_LONGEST_HELP].replace('"', '""') + '"'


if __name__ == "__main__":
    windows_stub.install()
    module = import_module(_FORMULAS)
    wrappers = _wrappers(module)  # First, since it marks `caller` as no argument of the user's.
    print(json.dumps({"xlwings_udfs": wrappers, "furnxl_help": _help(module)}))
