"""The configuration LP: its three blocks, its pricing, and the bound that its prices prove."""
