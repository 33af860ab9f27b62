"""Writes small XLSX workbooks in the form that Excel does, with shared strings and styles."""

import zipfile
from xml.sax.saxutils import escape

RELATIONSHIP = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STYLES = """<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000000"/></numFmts>
<cellStyleXfs><xf numFmtId="10"/></cellStyleXfs>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="10"/><xf numFmtId="14"/></cellXfs></styleSheet>"""


class Raw(str):
    """A cell's attributes and content, as XML."""


def padded(number):
    return Raw(f's="1"><v>{number}</v>')


def percent(share):
    return Raw(f's="2"><v>{share}</v>')


def date(days):
    return Raw(f's="3"><v>{days}</v>')


def cell_xml(value, strings):
    if isinstance(value, Raw):
        return value
    if not isinstance(value, str):
        return f"><v>{value!r}</v>"
    strings.append(f'<si><r><t>{escape(value[:1])}</t></r><r><t xml:space="preserve">{escape(value[1:])}</t></r>'
                   '<rPh sb="0" eb="1"><t>sound</t></rPh></si>')
    return f't="s"><v>{len(strings) - 1}</v>'


def sheet_xml(rows, strings, merged):
    body = "".join(
        f'<row r="{r}">' + "".join(f'<c r="{chr(65 + c)}{r}" {cell_xml(value, strings)}</c>'
                                   for c, value in enumerate(row) if value is not None) + "</row>"
        for r, row in enumerate(rows, 1) if row)
    merges = "".join(f'<mergeCell ref="{cells}"/>' for cells in merged)
    return f'<?xml version="1.0"?>\n<worksheet><sheetData>{body}</sheetData><mergeCells>{merges}</mergeCells></worksheet>'


def write_workbook(path, sheets, merged=(), hidden=()):
    """`sheets` has the rows of each sheet by its name; None is an empty cell."""
    strings = []
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        # The parts are numbered against the order of the sheets, as after a sheet was moved.
        parts = {name: f"worksheets/sheet{len(sheets) - i}.xml" for i, name in enumerate(sheets)}
        for name, rows in sheets.items():
            archive.writestr("xl/" + parts[name], sheet_xml(rows, strings, merged))
        archive.writestr("xl/sharedStrings.xml", f"<sst>{''.join(strings)}</sst>")
        archive.writestr("xl/styles.xml", STYLES)
        archive.writestr("xl/workbook.xml", f'<workbook xmlns:r="{RELATIONSHIP}"><sheets>' + "".join(
            f'<sheet name="{name}" state="{"hidden" if name in hidden else "visible"}" r:id="{part}"/>'
            for name, part in parts.items()) + "</sheets></workbook>")
        targets = [("worksheet", part) for part in parts.values()] + [("sharedStrings", "sharedStrings.xml"), ("styles", "styles.xml")]
        archive.writestr("xl/_rels/workbook.xml.rels", "<Relationships>" + "".join(
            f'<Relationship Id="{part}" Type="{RELATIONSHIP}/{kind}" Target="{part}"/>' for kind, part in targets) + "</Relationships>")
    return path
