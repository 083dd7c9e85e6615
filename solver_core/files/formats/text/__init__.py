"""Tables in plain text: CSV, TSV and aligned columns."""
