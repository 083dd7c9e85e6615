"""Numbers, durations and dates: how they are read, converted and written."""
