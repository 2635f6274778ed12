"""Another sequence, where the shop cannot keep up with the cheapest. See docs/models.md."""

from furnxl.solvers.joint.choice import shop_or_replan

__all__ = ["shop_or_replan"]
