"""The annealer's inner loop, which numba compiles.

A move asks for other quantities (`moves`), the lot rules settle them (`lots`), runs that appear or
vanish change the lines' running orders (`order`) and draw on `materials`, and the result is kept or
undone (`metropolis`).
"""
