"""What every method shares while it runs: the keeper, the clock, compiled kernels."""
