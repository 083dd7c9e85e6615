"""What a chart shows and where, as arrays."""
