"""The chart as a picture, and the plan as a PDF report."""
