"""Workbooks made in memory."""

import io
import zipfile

import openpyxl

FIRST_SHEET = "xl/worksheets/sheet1.xml"


def workbook(*, edit=None, **sheets):
    """The bytes of an xlsx file with these sheets of rows. `edit` may change the workbook."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def rewritten(content, change, part=FIRST_SHEET):
    """A workbook with the XML of one part passed through a function."""
    old = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(new := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in old.namelist():
            archive.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return new.getvalue()
