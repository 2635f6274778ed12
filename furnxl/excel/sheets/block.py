"""A rectangle of cells, counted from 1."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from furnxl.model.errors import column_letters
from furnxl.xlsx.parts.worksheet import Place, corners_of


class Block(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, address: str) -> "Block":
        """It may be whole rows or columns."""
        return cls(*corners_of(address))

    @classmethod
    def around(cls, places: Iterable[Place]) -> "Block":
        rows, columns = zip(*places, strict=True)
        return cls(min(rows), min(columns), max(rows), max(columns))

    @property
    def address(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    def places(self) -> Iterator[Place]:
        columns = range(self.left, self.right + 1)
        return ((row, column) for row in range(self.top, self.bottom + 1) for column in columns)

    def shared_with(self, other: "Block") -> "Block | None":
        both = Block(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return both if both.height > 0 and both.width > 0 else None

    def halves(self, side_by_side: bool) -> tuple["Block", "Block"]:
        if side_by_side:
            middle = (self.left + self.right) // 2
            return self._replace(right=middle), self._replace(left=middle + 1)
        middle = (self.top + self.bottom) // 2
        return self._replace(bottom=middle), self._replace(top=middle + 1)

    def without(self, holes: Sequence["Block"]) -> list["Block"]:
        pieces = [self]
        for hole in holes:
            pieces = [rest for piece in pieces for rest in piece._without(hole)]
        return pieces

    def _without(self, other: "Block") -> list["Block"]:
        if not (hole := self.shared_with(other)):
            return [self]
        sides = [
            self._replace(right=hole.left - 1),
            self._replace(left=hole.right + 1),
            hole._replace(top=self.top, bottom=hole.top - 1),
            hole._replace(top=hole.bottom + 1, bottom=self.bottom),
        ]
        return [side for side in sides if side.height > 0 and side.width > 0]


def stretches(places: Iterable[Place]) -> list[Block]:
    """The places, with those that stand one under another joined."""
    found: list[Block] = []
    for row, column in sorted(places, key=lambda place: place[::-1]):
        if found and found[-1][2:] == (row - 1, column):
            found[-1] = found[-1]._replace(bottom=row)
        else:
            found.append(Block(row, column, row, column))
    return found
