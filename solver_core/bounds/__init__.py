"""Lower bounds, and the prices that they yield."""
