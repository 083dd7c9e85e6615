"""The third stage: which rows are no entries, such as totals."""
