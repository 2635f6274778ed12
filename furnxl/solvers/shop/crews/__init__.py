"""Whole workers: dive from the optimum in fractions, improve by local search, then try to prove it.

The program stays loaded, so each further solve takes a few simplex steps. With too little work for
that, the crews are rounded all at once. Of two plans that earn the same, the one whose crews change
less is taken.
"""

from furnxl.solvers.shop.crews.search import whole_crews

__all__ = ["whole_crews"]
