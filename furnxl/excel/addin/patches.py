"""xlwings' VBA module, changed so that a stranger's workbook cannot choose what program runs.

An .xlsx holds no macros, and opens without a warning. Each change answers a way in that it has:

- A sheet named furnxl.conf, or such a file beside it, overrides every setting, the interpreter too.
  Only the user's own settings file is read.
- With no interpreter set, whatever the current folder or PATH offers as `python` is run. That is
  now an error.
- The workbook's folder, and a zip named after it, go first on `sys.path`. Nothing is added, and the
  PYTHONPATH setting is ignored.
- `python -c` imports from the current folder. On Windows, -P prevents it. On a Mac the command is
  in xlwings' AppleScript, which is unchanged.
- On a Mac, the workbook's path goes unescaped into a script. The path is not used.
- A sheet named *.py is taken for code. It is now an ordinary sheet, and formulas pass xlwings the
  add-in, not the user's workbook.
- A cell or a shape can call an add-in's public procedures. Those that start Python do nothing
  unless the ribbon's code has set `FurnxlPressed`. Those that write the settings, delete a file or
  import code return at once.
- `ReadFile` returns any file, and the path functions put their argument into AppleScript. It reads
  only xlwings' logs, and they refuse text that could leave its quotes.
- The workbook's name goes on a shell's command line. The callbacks in source/furnxl_ribbon.bas
  refuse a name that a shell would act on.

The rest are for comfort: xlwings' functions stay out of Excel's list, and on a Mac a formula says
that it needs Windows. The stock module is xlwings_custom_addin.bas.
"""

import re

from furnxl.model.errors import FurnxlError

_NOT_INSTALLED = (
    'Err.Raise 1002, , "furnxl does not know where Python is. '
    'In a command window, run: furnxl addin install"'
)
_NO_FORMULAS_ON_MAC = (
    'Err.Raise 1003, , "FURN_ formulas need Excel for Windows. Press Plan on the furnxl tab."'
)

# A pattern, what replaces it, and how often it must be found. They apply in this order.
_REPLACEMENTS = (
    (r'(PROJECT_NAME As String = )"myaddin"', r'\1"furnxl"', 1),
    (r'^Attribute VB_Name = "xlwings"$', r"\g<0>\nOption Private Module", 1),
    (r'(Optional source As String = )""', r'\1"user"', 1),
    (r'\w+ = GetConfig\("INTERPRETER", "pythonw?"\)', _NOT_INSTALLED, 3),
    (r'MsgBox "Could not find Interpreter!".*', _NOT_INSTALLED, 1),
    (r"PYTHONPATH = AddExcelDir.*", 'PYTHONPATH = "false"', 3),
    (r"ActiveWorkbook\.FullName", '""', 4),
    (r"^( *uses_embedded_code = )True$", r"\1False", 1),
    (r" -B -c ", " -P -B -c ", 2),
    # The formulas' server meets Excel's objects before it imports any of furnxl.
    (r"import xlwings; xlwings\.serve", r"import furnxl.excel.mends;\g<0>", 1),
    # The press is spent before Python starts, since Python can make the workbook calculate.
    (
        r"^( *)(ExitCode = (WScript\.Run|AppleScriptTask)|XLPy\.SetAttr )",
        r"\1FurnxlPressed = False\n\g<0>",
        3,
    ),
    (r'^( *) {4}Name = "temporary items"$', r"\g<0>\n\1Case Else\n\1    Exit Function", 1),
)

# What a procedure does before anything else. A formula can call any function of an add-in.
_FIRST_LINES = {
    "RunPython": "If Not FurnxlPressed Then Exit Function",
    "ExecuteWindows": "If Not FurnxlPressed Then Exit Function",
    "ExecuteMac": "If Not FurnxlPressed Then Exit Sub",
    "SaveConfigToFile": "Exit Function",
    "KillFileOnMac": "Exit Function",
    "ImportPythonUDFsBase": "Exit Sub",
    "ImportXlwingsUdfsModule": "Exit Sub",
    "ToMacPath": "If InStr(PosixPath, Chr(34)) > 0 Then Exit Function",
    "ToPosixPath": "If InStr(MacPath, Chr(34)) > 0 Then Exit Function",
    "ReadFile": 'If Not (FileName Like "*xlwings*.log") Then Exit Function',
    "XLPy": f"#If Mac Then\n        {_NO_FORMULAS_ON_MAC}\n    #End If",
}


def patched(source: str) -> str:
    """Refuses a module in which a place to patch is missing, or is there once too often."""
    for pattern, replacement, count in _REPLACEMENTS:
        source = _replace(source, pattern, replacement, count)
    for name, line in _FIRST_LINES.items():
        heading = rf"^(Public )?(Function|Sub) {name}\((.* _\n)*.*$"
        source = _replace(source, heading, rf"\g<0>\n    {line}", 1)
    return source


def _replace(source: str, pattern: str, replacement: str, count: int) -> str:
    source, found = re.subn(pattern, replacement, source, flags=re.MULTILINE)
    if found != count:
        raise FurnxlError(
            "The add-in cannot be made safe with the xlwings that is installed: its VBA has "
            f"{pattern} {found} times, not {count}. Install furnxl again, which brings the "
            "right xlwings."
        )
    return source
