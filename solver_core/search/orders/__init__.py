"""Search where the order on a machine matters."""
