"""The second stage: what each sheet and each column is for."""
