"""The loadbal window."""
