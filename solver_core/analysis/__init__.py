"""Explanations of a plan, and what-if questions."""
