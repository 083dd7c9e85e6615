"""A plan for people: its figures, its table of jobs, the summary and the notebook's chart."""
