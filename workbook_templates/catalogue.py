"""What the illustrative factory makes: its suites and pieces, and what goes into each."""

from typing import NamedTuple


class Suite(NamedTuple):
    name: str
    species: str
    finish: str
    pulls: str
    sales: float
    """Against a middling suite."""
    lacks: tuple[str, ...] = ()


class Piece(NamedTuple):
    name: str
    price: int
    """In oak."""
    sales: float
    """Units a week, in a middling suite."""
    minutes: dict[str, float]
    """For one unit, on each line that can run it."""
    labour: float
    """Hours for one unit, in the whole shop."""
    board_feet: int
    parts: dict[str, float]


class Item(NamedTuple):
    suite: Suite
    piece: Piece

    @property
    def name(self) -> str:
        return f"{self.suite.name} {self.piece.name}"

    @property
    def price(self) -> int:
        return 5 * round(self.piece.price * (1 + (LUMBER[self.suite.species] - 4.2) / 12) / 5)

    @property
    def sales(self) -> float:
        return self.suite.sales * self.piece.sales


LUMBER = {"Cherry": 5.6, "Oak": 4.2, "Maple": 4.6, "Walnut": 9.4, "Poplar": 2.6}
"""The price of a board foot."""
FINISHES = {"Natural": 31, "Honey": 34, "Espresso": 36, "White": 42}
"""The price of a gallon."""

SUITES = (
    Suite("Shaker", "Cherry", "Natural", "Wood knob", 1.9),
    Suite("Mission", "Oak", "Honey", "Iron pull", 1.7),
    Suite("Cottage", "Poplar", "White", "Wood knob", 1.6),
    Suite("Harbor", "Maple", "White", "Nickel pull", 1.2),
    Suite("Loft", "Walnut", "Natural", "Brass pull", 1.0, ("Armoire",)),
    Suite("Prairie", "Oak", "Natural", "Iron pull", 0.9),
    Suite("Canyon", "Oak", "Espresso", "Iron pull", 0.8, ("Desk",)),
    Suite("Orchard", "Cherry", "Honey", "Wood knob", 0.7),
    Suite("Metro", "Maple", "Espresso", "Nickel pull", 0.7, ("Armoire",)),
    Suite("Meadow", "Maple", "Natural", "Wood knob", 0.6, ("Armoire", "King Bed")),
    Suite("Lodge", "Poplar", "Espresso", "Iron pull", 0.5, ("Desk",)),
    Suite("Summit", "Walnut", "Honey", "Nickel pull", 0.4, ("Armoire", "Bookcase")),
)

CASES, SMALL, BEDS = LINES = "Large cases", "Small cases", "Beds"
PIECES = (
    Piece("Dresser", 620, 16, {CASES: 6}, 7.6, 34, {"Drawer": 6, "Large pack": 1}),
    Piece("Chest", 500, 13, {CASES: 5, SMALL: 6}, 6.2, 28, {"Drawer": 5, "Large pack": 1}),
    Piece("Armoire", 890, 5, {CASES: 10}, 10.4, 52, {"Drawer": 2, "Hinge": 4, "Large pack": 1}),
    Piece("Nightstand", 210, 28, {SMALL: 3}, 2.7, 10, {"Drawer": 2, "Small pack": 1}),
    Piece("Desk", 430, 6, {SMALL: 5, CASES: 5}, 5.2, 24, {"Drawer": 3, "Large pack": 1}),
    Piece("Bookcase", 300, 7, {SMALL: 4}, 3.4, 22, {"Shelf pin": 16, "Large pack": 1}),
    Piece("Queen Bed", 440, 15, {BEDS: 5}, 5.0, 30, {"Rail set": 1, "Flat pack": 1}),
    Piece("King Bed", 530, 9, {BEDS: 5.5}, 5.6, 37, {"Rail set": 1, "Flat pack": 1}),
    Piece("Mirror", 160, 10, {BEDS: 2.5}, 1.6, 6, {"Mirror glass": 1, "Flat pack": 1}),
)

ITEMS = [Item(suite, p) for suite in SUITES for p in PIECES if p.name not in suite.lacks]

ASSEMBLIES: dict[str, dict[str, float]] = {
    "Drawer": {"Drawer box": 1, "Slide pair": 1},
    "Drawer box": {"Birch plywood": 0.125},
    "Rail set": {"Poplar lumber": 9, "Rail bracket": 4},
    "Large pack": {"Large carton": 1, "Corner pad": 8},
    "Small pack": {"Small carton": 1, "Corner pad": 4},
    "Flat pack": {"Flat carton": 1, "Corner pad": 4},
}
"""Parts that are put together as they are needed, and so pass their needs on."""

STAGES = {
    "Rough mill": (0.18, 19.5),
    "Machining": (0.26, 22.0),
    "Sanding": (0.12, 18.5),
    "Assembly": (0.18, 21.0),
    "Finishing": (0.19, 21.5),
    "Packing": (0.07, 18.0),
}
"""Each stage's share of a piece's labour, and its hourly wage."""


def bill(item: Item) -> list[tuple[str, str, float, float]]:
    """The stage, the part, how many of it, and the share that is lost."""
    suite, piece = item
    pulls = piece.parts.get("Drawer", 0)
    return [
        ("Rough mill", f"{suite.species} lumber", piece.board_feet, 0.2),
        *(("Assembly", part, n, 0) for part, n in piece.parts.items() if "pack" not in part),
        *([("Assembly", suite.pulls, pulls, 0)] if pulls else []),
        ("Finishing", f"{suite.finish} finish", piece.board_feet / 100, 0),
        *(("Packing", part, n, 0) for part, n in piece.parts.items() if "pack" in part),
    ]


def bought(part: str, quantity: float) -> dict[str, float]:
    """The materials in so many of a part, through every level."""
    if part not in ASSEMBLIES:
        return {part: quantity}
    return {
        material: used
        for inner, each in ASSEMBLIES[part].items()
        for material, used in bought(inner, quantity * each).items()
    }
