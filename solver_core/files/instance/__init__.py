"""The instance file, loadbal's own format."""
