"""Which column or setting a title means, and the unit that it states."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from furnxl.words import nearest
from furnxl.workbook import schema, synonyms
from furnxl.workbook.fields import Field, title_key
from furnxl.workbook.reading.values.units import is_unit
from furnxl.workbook.schema.abbreviations import readings

NEAR = 0.85
"""How alike two titles must be for one to pass as a slip for the other."""
EXACT, WITH_UNIT, SYNONYM, LOOSE = range(4)

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_BREAK = re.compile(r"[\s_/,%]|(?<=[a-z])(?=[A-Z])")
_MINUTES = re.compile("Min(utes|s|/)|.* minutes$")
_LONGEST = 80


@dataclass(frozen=True)
class Title:
    field: Field
    rank: int
    """Of two titles for one field, the lower rank is the one meant."""
    unit: str = ""


def without_brackets(text: str) -> tuple[str, str]:
    """`Price ($)` as `Price` and `$`."""
    text = unicodedata.normalize("NFKC", text)
    return _BRACKETS.sub(" ", text).strip(), " ".join(_BRACKETS.findall(text)).strip()


class Titles:
    """The titles that one table's columns, or the settings, may have."""

    def __init__(self, fields: Iterable[Field]) -> None:
        fields = list(fields)
        self._patterns = [(form, field) for field in fields for form in field.patterns]
        self._last_resorts = [(field.last_resort, field) for field in fields if field.last_resort]
        self._known = {
            title_key(word): Title(field, SYNONYM, "minutes" if _MINUTES.match(word) else "")
            for field in fields
            for word in synonyms.of_field(field)
        } | {title_key(field.title): Title(field, EXACT) for field in fields}

    def match(self, text: str) -> Title | None:
        if not text or len(text) > _LONGEST:
            return None
        name, bracketed = without_brackets(text)
        for end in (len(name), *reversed([gap.start() for gap in _BREAK.finditer(name)])):
            title, rest = self._known.get(title_key(name[:end])), name[end:]
            if title and title.field.bare:
                measured = is_unit(bracketed) and bracketed.casefold() not in ("", "optional")
                return None if rest or measured else title
            if title and (not rest or is_unit(rest)):
                # A title's key keeps no signs, and this one changes its meaning.
                percent = "%" if "%" in name[:end] else ""
                unit = " ".join(f"{title.unit} {percent} {rest} {bracketed}".split())
                return Title(title.field, max(title.rank, WITH_UNIT if unit else EXACT), unit)
        own, *spelt_out = readings(name)
        if field := _fitting(self._patterns, own):
            return Title(field, SYNONYM, bracketed)
        loose = (*map(self._abbreviated, spelt_out), _fitting(self._last_resorts, own))
        return next((Title(field, LOOSE, bracketed) for field in loose if field), None)

    def _abbreviated(self, words: str) -> Field | None:
        """Only what a sheet must have, or an ERP exports, is known by an abbreviation."""
        title = self._known.get(title_key(words))
        if title and not title.unit and (title.field.required or title.field.patterns):
            return title.field
        return _fitting((*self._patterns, *self._last_resorts), words)


def _fitting(patterns: Iterable[tuple[str, Field]], words: str) -> Field | None:
    return next((field for form, field in patterns if re.fullmatch(form, words)), None)


def slip_for(field: Field, texts: Iterable[str], cutoff: float = NEAR) -> str | None:
    """The text that is most likely meant as `field`: `Holdng cost`, or `Annual holding cost`."""
    keys = {title_key(without_brackets(text)[0]): text for text in texts}
    if near := nearest(title_key(field.title), keys, cutoff):
        return keys[near]
    long_words = [word for word in (field.title, *synonyms.of_field(field)) if " " in word]
    for word in map(title_key, long_words if field.kind == "number" else ()):
        if near := nearest(word, keys, 0.9) or next((key for key in keys if word in key), None):
            return keys[near]
    return None


SETTING_TITLES = Titles(schema.SETTING_FIELDS)
