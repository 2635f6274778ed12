"""What was read from each sheet, so that nothing is passed over in silence."""

from dataclasses import dataclass

from furnxl.words import counted, listed, spans

_EXAMPLES, _MOST_UNREAD = 3, 20


@dataclass(frozen=True)
class Step:
    """Rows that were left out, or had a value changed, for one reason."""

    why: str
    rows: tuple[int, ...]
    changes: tuple[str, ...] = ()
    """For each row, such as `50 to 40`. There are none for rows that were left out."""

    def in_words(self, most: int) -> str:
        if not self.changes:
            return f"Left out {spans(self.rows, 'row', most)}: {self.why}."
        each = [f"row {row}, {text}" for row, text in zip(self.rows, self.changes, strict=True)]
        if len(each) <= most:
            return f"{self.why}: {'; '.join(each)}."
        return f"{self.why} in {spans(self.rows, 'row', most)}, as in {each[0]}."


@dataclass(frozen=True)
class SheetRead:
    sheet: str
    table: str
    columns: tuple[str, ...]
    """Such as `Quantity D ("Open qty")`."""
    used: int
    steps: tuple[Step, ...] = ()
    unread: tuple[str, ...] = ()
    """The filled columns that were not read, such as `"Order date" F`."""

    @property
    def left_out(self) -> int:
        return sum(len(step.rows) for step in self.steps if not step.changes)

    @property
    def in_brief(self) -> str:
        name = self.sheet if self.sheet == self.table else f"{self.sheet}, as {self.table}"
        left_out = f", {self.left_out:,} left out" * bool(self.left_out)
        return f"{name}: {counted(self.used, 'row')} used{left_out}."

    def in_words(self, most: int = _EXAMPLES) -> list[str]:
        """A line for the sheet, then one for each step, which names `most` rows or spans."""
        columns = f" Columns: {listed(self.columns, most=99)}." * bool(self.columns)
        columns += f" Not read: {listed(self.unread, most=_MOST_UNREAD)}." * bool(self.unread)
        return [self.in_brief + columns, *(step.in_words(most) for step in self.steps)]
