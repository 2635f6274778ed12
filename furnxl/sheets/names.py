"""When two spellings are the same name."""

import unicodedata


def title_key(title: str) -> str:
    """What counts in the title of a sheet, column or setting: its letters and digits."""
    return "".join(filter(str.isalnum, title.casefold()))


class Names:
    """The products, or the stages, each spelt as its own sheet spells it.

    Case and runs of spaces do not count. Punctuation and leading zeros do, since `A-1` and `A_1`
    may well be two products.
    """

    def __init__(self) -> None:
        self._listed: dict[str, str] = {}

    def add(self, name: str) -> str:
        """List `name`. A repeat comes back in its first spelling, so that it is seen as one."""
        return self._listed.setdefault(_name_key(name), name)

    def match(self, name: str) -> str:
        """The listed spelling of `name`, or `name` itself if it is not listed."""
        return self._listed.get(_name_key(name), name)

    def __contains__(self, name: str) -> bool:
        return _name_key(name) in self._listed


def _name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
