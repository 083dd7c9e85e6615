"""The default solver: which algorithms run on an instance, and when."""
