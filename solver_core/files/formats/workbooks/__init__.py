"""Spreadsheets: XLSX, ODS, and HTML that is saved as one."""
