"""Numbers, lists and suggestions, worded as a colleague would."""

import datetime as dt
import difflib
from collections.abc import Iterable, Sequence
from itertools import groupby


def amount(number: float) -> str:
    """`1,250` or `70.92`: two decimals at most, and none that are zero."""
    return f"{round(number, 2) + 0.0:,.2f}".rstrip("0").rstrip(".")


def money(sum_: float) -> str:
    """`1,250` or `70.90`: with both decimals or neither."""
    return f"{round(sum_, 2) + 0.0:,.2f}".removesuffix(".00")


def counted(count: float, noun: str) -> str:
    """`1 run` or `2 runs`."""
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def listed(things: Iterable[object], most: int = 6, last: str = "and") -> str:
    """`A, B and C`, or `A, B and 7 more` past `most`."""
    words = [str(thing) for thing in things]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def spans(periods: Iterable[int], noun: str = "period", most: int = 6) -> str:
    """`period 2`, or `periods 1 to 4 and 7`."""
    periods = sorted(set(periods))
    words: list[str] = []
    for _, pairs in groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0]):
        run = [period for _, period in pairs]
        words += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return f"{noun}{'s' * (len(periods) > 1)} {listed(words, most)}"


def day(date: dt.date) -> str:
    """`4 Jan 2027`."""
    return f"{date.day} {date:%b %Y}"


def on(line: str | None) -> str:
    """` on North`, or nothing where the plant's only line has no name."""
    return f" on {line}" if line else ""


def gist(messages: Sequence[object]) -> str:
    """One change to a whole column may be wrong in every row, so two faults speak for all."""
    rest = f" ({len(messages) - 2:,} more like this.)" if messages[2:] else ""
    return " ".join(map(str, messages[:2])) + rest


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` is most likely a slip for."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None
