"""What each step of a solver is charged on the clock, from the sizes of what it handles.

`python -m benchmarks.calibrate` fits these rates to processor time. Changing one changes the plans
of the books that use all their Time limit.
"""


class Rate:
    """Nominal microseconds for the step itself, and for each of the things that it counts."""

    def __init__(self, step: float = 0, **each: float) -> None:
        self.step, self.each = step, each

    def __call__(self, **counts: float) -> float:
        """In seconds."""
        return 1e-6 * (self.step + sum(self.each[name] * n for name, n in counts.items()))


# Any sequence.
STATING = Rate(runs=20)
CHECKING = Rate(runs=30)

# The dynamic program.
CONSTRUCT_START = Rate(100, orders=0.5, products=20)
CONSTRUCT_CHOICE = Rate(60, products=0.07)
CONSTRUCT_CHAIN = Rate(40, runs=4.5, pairs=0.01)
GRAPH_SIZE = Rate(170, orders=0.14, products=3)
GRAPH_BUILD = Rate(400, arcs=0.22, periods=220, cells=0.15, slots=10)
SMOOTHED_DUAL = Rate(40, arcs=0.026, levels=5.6)
DUAL_GRADIENT = Rate(80, arcs=0.013, levels=3.8)
BFGS_STEP = Rate(90, pairs=7, entries=0.02)
ARC_FIXING = Rate(160, arcs=0.05, levels=7.3)
NODE_SPLITTING = Rate(2000, arcs=0.17)
PATH_SAMPLING = Rate(500, arcs=0.04, steps=45)
BEAM_START = Rate(800, arcs=0.026, slots=25, cells=0.024)
BEAM_MOVES = Rate(150, cells=0.008, changeovers=0.012, moves=0.034, table=0.004)
BEAM_STEP = Rate(150, moves=0.07, kept=0.12, cells=0.002)
FORWARD_PERIOD = Rate(50, orders=0.055)
FORWARD_SLOT = Rate(50, orders=0.01, pairs=0.0028)
WINDOW = Rate(1000, products=22, periods=2.5)
COSTING = Rate(150, runs=2.4)
COST_CEILING = Rate(100, periods=40, cells=0.08)

# The search, beside the steps that its kernels count.
CHAIN_START = Rate(1000, runs=10)
RESIZING = Rate(500, runs=5)

# Programs.
WRITING = Rate(variables=6, rules=4, terms=2.2)
TO_MATRIX = Rate(100, variables=3, terms=0.4)
HIGHS_START = Rate(800, entries=1.3)
HIGHS_END = Rate(100, entries=0.3)
DUAL_SIMPLEX = Rate(5, iterations=20, rows=0.035)
PRIMAL_SIMPLEX = Rate(5, iterations=50, rows=0.012)
NETWORK_SIMPLEX = Rate(5, iterations=20, rows=0.00015)
INTERIOR_ITERATION = Rate(200, entries=0.01)
INTERIOR_POLL = Rate(30, entries=0.0001)
MIP_PRESOLVE = Rate(100, entries=0.5)
MIP_ROOT_LP = Rate(1000, entries=0.25)
MIP_CUTS = Rate(200, entries=10)
MIP_HEURISTIC = Rate(500, entries=150)
MIP_DIVE = Rate(100, entries=2)
MIP_NODES = Rate(100, nodes=100, entries=0.6)

# The shop.
SHOP_CONSTRUCT = Rate(500, deliveries=50, cells=2.5)
CREW_PLANE = Rate(30, moves=0.003)
SHOP_LEDGER = Rate(500, cells=3, jobs=5)
