"""What one change to a plan would cost: moving jobs, or giving a machine another type."""
