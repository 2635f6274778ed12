"""Numbers, lists and suggestions, worded as a colleague would."""

import difflib
from collections.abc import Iterable


def amount(number: float) -> str:
    """`1,250` or `70.92`: two decimals at most, and none that are zero."""
    return f"{round(number, 2) + 0.0:,.2f}".rstrip("0").rstrip(".")


def counted(count: float, noun: str) -> str:
    """`1 run` or `2 runs`."""
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def listed(things: Iterable[object], most: int = 6, last: str = "and") -> str:
    """`A, B and C`, or `A, B and 7 more` past `most`."""
    words = [str(thing) for thing in things]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` is most likely a slip for."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None
