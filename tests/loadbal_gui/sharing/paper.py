"""Reads back what was put on paper."""

import io

from pypdf import PdfReader


def pdf_pages(pdf):
    """Each page's text, with single spaces between its words."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]
