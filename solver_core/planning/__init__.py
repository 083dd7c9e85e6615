"""Changes to an instance: edits, fleets, merging, refreshing, order and re-planning."""
