"""Another sequence, where the shop cannot keep up with the cheapest. See docs/replan.md."""

from furnxl.replan.search import Overload, better_lots
from furnxl.replan.story import story

__all__ = ["Overload", "better_lots", "story"]
