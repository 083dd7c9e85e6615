"""JSON as a stream, with the line and column of each fault."""
