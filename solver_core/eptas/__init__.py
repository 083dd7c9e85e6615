"""The approximation scheme of Kones and Levin, one module per step."""
