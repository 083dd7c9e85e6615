"""Proofs of optimality and of infeasibility."""
