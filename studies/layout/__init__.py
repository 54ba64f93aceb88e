"""Paragraphs, tables and figures, as the terminal, the page and the report all show them."""
