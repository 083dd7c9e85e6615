"""Plans and tables for other programs."""
