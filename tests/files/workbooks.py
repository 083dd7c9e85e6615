"""Small workbooks for the tests."""

import io
import zipfile

import openpyxl


def xlsx(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


def archive(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return packed.getvalue()


def ods(*rows, prolog=""):
    table = f'<table:table table:name="Plan">{"".join(rows)}</table:table>'
    return archive({"content.xml": f"{prolog}<office:document>{table}</office:document>"})


def ods_row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{start}{''.join(cells)}</table:table-row>"


def ods_text(text):
    return (
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    )


def ods_value(value, kind="float", repeats=1):
    key = "office:time-value" if kind == "time" else "office:value"
    return (
        f'<table:table-cell office:value-type="{kind}" {key}="{value}" '
        f'table:number-columns-repeated="{repeats}"><text:p>###</text:p></table:table-cell>'
    )
