"""Lists of jobs in JSON."""
