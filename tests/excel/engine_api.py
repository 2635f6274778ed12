"""What the two systems send and accept. Mac terms must be in xlwings' dictionary."""

from dataclasses import dataclass
from types import SimpleNamespace

from xlwings import mac_dict

CODES = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#N/A": 2042}
CODES |= {"#NULL!": 2000, "#NUM!": 2036, "#SPILL!": 2045, "#CALC!": 2050}
MISSING = SimpleNamespace(name="missing_value")
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
MAC_TERMS = {term[0] for term in (*mac_dict.properties, *mac_dict.elements, *mac_dict.commands)}


class ExcelError(Exception):
    pass


@dataclass(frozen=True)
class Error:
    code: str


@dataclass(frozen=True)
class Cell:
    value: object = None
    format: str = "General"
    formula: str = ""


class Com:
    """`members` maps a name to a getter, or to a getter and a setter."""

    def __init__(self, app, members):
        vars(self).update(_app=app, _members=members)

    def _member(self, name):
        if name not in self._members:
            raise AttributeError(name)
        self._app.call(name)
        member = self._members[name]
        return member if isinstance(member, tuple) else (member, None)

    def __getattr__(self, name):
        return self._member(name)[0]()

    def __setattr__(self, name, value):
        self._member(name)[1](value)


class Reference(Com):
    """As appscript: properties have `get` and `set`. Commands and elements are used directly."""

    __module__ = "appscript.reference"

    def __init__(self, app, members, **direct):
        super().__init__(app, members)
        assert {*members, *direct} <= MAC_TERMS
        vars(self).update(direct)

    def __getattr__(self, name):
        get, put = self._member(name)
        return SimpleNamespace(get=get, set=put)

    def __setattr__(self, name, value):
        raise AttributeError(name)


def api(app, members, com=None, **script):
    """`members` is keyed by "WindowsName mac_name"."""
    named = {names.split()[app.mac]: member for names, member in members.items()}
    return Reference(app, named, **script) if app.mac else Com(app, named | (com or {}))


def attribute(thing, name):
    return lambda: getattr(thing, name), lambda value: setattr(thing, name, value)
