"""The words of headers and labels, and what they say about a column."""
