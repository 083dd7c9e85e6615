"""The problem, its schedules and their cost."""
