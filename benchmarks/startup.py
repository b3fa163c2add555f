"""`prove companion_pell` as a whole process, against importing SymPy and nothing else."""

from statistics import median

from benchmarks.process import python

RUNS = 21


def main() -> None:
    ours, peer = [], []
    for _ in range(RUNS):
        cost = python("-m", "families", "prove", "companion_pell")
        if cost.code:
            raise SystemExit("the proof failed")
        ours.append(cost.cpu)
        peer.append(python("-c", "import sympy").cpu)
    print(f"prove companion_pell  {median(ours):.3f} s of CPU, the median of {RUNS}")
    print(f"import sympy          {median(peer):.3f} s")
    print(f"ratio                 {median(ours) / median(peer):.2f}")


if __name__ == "__main__":
    main()
