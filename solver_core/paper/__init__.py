"""The approximation scheme of Kones and Levin as printed, a module for each of its sections.

docs/scheme.md derives the guarantee and the bound, and lists the repairs to the paper's text.
"""
