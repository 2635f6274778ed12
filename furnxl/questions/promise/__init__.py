"""When a new order could ship, and at what extra cost. docs/models.md defines both."""

from furnxl.questions.promise.asking import product_named, quantity_of
from furnxl.questions.promise.search import Option, Promise, promise, promise_beside
from furnxl.questions.promise.wording import NOT_PROVED, dates, doubt, sentences

__all__ = [
    "NOT_PROVED",
    "Option",
    "Promise",
    "dates",
    "doubt",
    "product_named",
    "promise",
    "promise_beside",
    "quantity_of",
    "sentences",
]
