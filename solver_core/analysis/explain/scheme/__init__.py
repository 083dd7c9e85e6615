"""A run of the approximation scheme, or of its variant for real sizes, in words and pictures."""
