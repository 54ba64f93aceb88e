from pathlib import Path

import openpyxl
import pytest

from nitinol.reliability import read_lives


@pytest.fixture
def saved(tmp_path):
    """Saves text, in which " / " ends a line, or bytes."""

    def save(content, name="tests.csv"):
        if isinstance(content, str):
            content = (content.replace(" / ", "\n") + "\n").encode()
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    return lambda content, **options: read_lives(saved(content), **options)


@pytest.fixture(scope="session")
def workbook():
    """Saves sheets of rows. A cell given as a pair is a value and its number format."""

    def save(path, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row, cells in enumerate(rows, 1):
                for column, cell in enumerate(cells, 1):
                    value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                    if value != "":
                        sheet.cell(row, column, value).number_format = shown
        book.save(path)
        return path

    return save


@pytest.fixture(scope="session")
def tables():
    """Small made-up files, each of a kind that is easily misread."""
    return Path(__file__).with_name("tables")
