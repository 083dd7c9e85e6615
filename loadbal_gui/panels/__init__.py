"""Panels that explain and compare plans."""
