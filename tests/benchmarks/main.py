"""Prints every benchmark as a row of a Markdown table. Exits with 1 if a target is missed."""
from __future__ import annotations

import argparse
import os
import sys
import tempfile
from pathlib import Path


def main() -> int:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
    import cost_map
    import deadlines
    import hard_ranks
    import held_out
    import intervals
    import kernels
    import long_searches
    import own_norms
    import proofs
    import python_calls
    import ranks
    import searches
    import sizes
    import soundness
    import stacks
    import sweeps

    groups = {
        group.__name__: group
        for group in [
            kernels.rates,
            kernels.start_up,
            kernels.threads,
            cost_map.cost_map,
            cost_map.unused_variables,
            stacks.stacks,
            ranks.paper_rows,
            ranks.lowest_rank,
            ranks.planted,
            held_out.held_out,
            hard_ranks.hard_ranks,
            long_searches.symmetric_records,
            long_searches.against_seeds,
            long_searches.exact_terms,
            searches.lr_searches,
            searches.high_ranks,
            own_norms.data_norms,
            own_norms.completion,
            own_norms.minimax,
            proofs.floors,
            proofs.floors_by_norm,
            soundness.sound_floors,
            proofs.sup_norms,
            proofs.other_norms,
            intervals.coverage,
            deadlines.deadlines,
            sizes.large_inputs,
            sizes.readers,
            sweeps.sweeps,
            python_calls.python_calls,
        ]
    }
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(groups)}; all by default")
    chosen = parser.parse_args().groups or list(groups)
    if not set(chosen) <= set(groups):
        parser.error(f"the groups are {', '.join(groups)}")
    print("| Work | Measured | Target | Detail |\n|---|---|---|---|")
    all_met = True
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            for row in groups[name](Path(folder)):
                print(row, flush=True)
                all_met = all_met and row.is_met()
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
