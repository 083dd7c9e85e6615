"""The fourth stage: the cells as sizes, rules and machines."""
