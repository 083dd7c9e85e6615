"""Opening any file or pasted list, with the import dialog where one needs it."""

from loadbal_gui.importing.opening import OPEN_FILTER, import_text, open_file

__all__ = ["OPEN_FILTER", "import_text", "open_file"]
