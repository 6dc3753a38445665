"""Small workbooks, as a program writes them."""

import openpyxl


def write_sheet(path, cells, prepare=lambda book: None):
    """One sheet, named S. `prepare` may change the book before it is saved."""
    book = openpyxl.Workbook()
    book.active.title = "S"
    for place, value in cells.items():
        book.active[place] = value
    prepare(book)
    book.save(path)
    return path
