"""When a new order could ship, and at what extra cost. docs/promise.md defines both."""

from furnxl.promise.asking import product_named, quantity_of
from furnxl.promise.search import Option, Promise, promise, promise_beside
from furnxl.promise.wording import NOT_PROVED, dates, sentences

__all__ = [
    "NOT_PROVED",
    "Option",
    "Promise",
    "dates",
    "product_named",
    "promise",
    "promise_beside",
    "quantity_of",
    "sentences",
]
