"""Writes rows as each kind of workbook, with libraries that the readers do not use."""

import io
import zipfile
from datetime import date, timedelta
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt


def xlsx(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        duration = book.add_format({"num_format": "[h]:mm:ss"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, duration if isinstance(cell, timedelta) else None)
    return file.getvalue()


def xls(**sheets):
    book, file = xlwt.Workbook(), io.BytesIO()
    duration, moment = (xlwt.easyxf(num_format_str=f) for f in ("h:mm:ss", "yyyy-mm-dd hh:mm"))
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if isinstance(cell, timedelta):
                    sheet.write(r, c, cell / timedelta(days=1), duration)
                else:
                    sheet.write(r, c, cell, *[moment] * isinstance(cell, date))
    book.save(file)
    return file.getvalue()


def _ods_cell(cell):
    if isinstance(cell, str):
        text = f"<text:p>{escape(cell)}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        value = f'"time" office:time-value="PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S"'
    elif isinstance(cell, date):
        value = f'"date" office:date-value="{cell.isoformat()}"'
    else:
        value = f'"float" office:value="{cell}"'
    return f"<table:table-cell office:value-type={value}/>"


def ods(**sheets):
    return ods_of(
        "".join(
            f"<table:table table:name={quoteattr(name)}>"
            + "".join(
                f"<table:table-row>{''.join(map(_ods_cell, r))}</table:table-row>" for r in rows
            )
            + "</table:table>"
            for name, rows in sheets.items()
        )
    )


def ods_of(tables):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


WRITERS = (xlsx, xls, ods)
