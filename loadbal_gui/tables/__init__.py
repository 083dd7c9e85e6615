"""The Jobs and Machines tables, and the settings beside them."""
