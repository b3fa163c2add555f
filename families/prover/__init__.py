"""The search for proofs about a test on a product of powers. `tactic` is its entry."""
