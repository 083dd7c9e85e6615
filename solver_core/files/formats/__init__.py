"""Each foreign format, read into sheets of text or straight into an instance."""
