"""A chart as a widget that zooms, scrolls and shows tips."""
