"""The variant for real sizes: a heuristic from the steps of Kones and Levin, with a proof after."""
