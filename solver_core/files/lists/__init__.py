"""From a sheet of text to jobs and machines: header, roles of columns, values."""
