"""Selecting jobs in the chart, and changing the plan by mouse and keys."""
