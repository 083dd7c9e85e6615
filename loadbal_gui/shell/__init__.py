"""The parts of the main window: its layout, menus and dealings with files."""
