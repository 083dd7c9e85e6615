"""The Scheme panel."""
