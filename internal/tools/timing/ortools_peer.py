"""Solves a DIMACS network with OR-Tools' minimum-cost flow.

usage: ortools_peer.py NETWORK SECONDS
Prints the optimum and the seconds spent inside the solver. SIGALRM ends a solver
that takes longer than SECONDS.
"""

import signal
import sys
import time

import numpy as np
from ortools.graph.python import min_cost_flow


def main(path: str, limit: float) -> None:
    flow = min_cost_flow.SimpleMinCostFlow()
    arcs: list[str] = []
    with open(path) as lines:
        for line in lines:
            if line.startswith("a"):
                arcs.append(line[1:])
            elif line.startswith("n"):
                _, node, supply = line.split()
                flow.set_node_supply(int(node), int(supply))
    tails, heads, _, capacities, costs = np.loadtxt(arcs, dtype=np.int64, ndmin=2).T
    flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)
    signal.setitimer(signal.ITIMER_REAL, limit)
    start = time.perf_counter()
    status = flow.solve()
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    if status != flow.OPTIMAL:
        sys.exit(f"OR-Tools ended with {status}")
    print(flow.optimal_cost(), seconds)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
