"""Small files that would cost much to read with no limits. The benchmarks time them too."""

import io
import zipfile

from tests.formats.test_studies_and_geojson import zipped

MODEL = "New Circuit.small bus1=s basekv=12.47\nNew Line.one s a\nNew Load.a bus1=a kw=10\n"
KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def repeating_includes():
    files = {f"{n}.dss": f"Redirect {n + 1}.dss\n" * 40 for n in range(5)}
    return zipped({**files, "5.dss": "Edit Load.a kw=1", "master.dss": MODEL + "Redirect 0.dss"})


def chain(lines):
    return "from,to\n" + "".join(f"bus{n},bus{n + 1}\n" for n in range(lines))


def many_rows(millions):
    with (
        zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("rows.csv", "w") as member,
    ):
        for _ in range(millions):
            member.write(b"a,b\n" * 1_000_000)
    return saved.getvalue()


def misspelt_buses(count):
    return ",".join(f"bsu{n}" for n in range(count))


def row(*texts, more="", number=None):
    cells = "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts)
    return f'<row r="{number}">{cells}{more}</row>' if number else f"<row>{cells}{more}</row>"


def raw_workbook(rows, shared="", styles="", sheets=1, prolog=""):
    """From XML, for what a library would not write."""

    def links(*targets):
        found = (f'<Relationship Id="{k}" Type="{KINDS}/{k}" Target="{to}"/>' for k, to in targets)
        space = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(found)}</Relationships>'

    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    listed = "".join(
        f'<sheet name="S{n}" sheetId="{n + 1}" r:id="worksheet"/>' for n in range(sheets)
    )
    return zipped(
        {
            "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
            "xl/workbook.xml": f'<workbook {space} xmlns:r="{KINDS}"><sheets>{listed}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": links(
                ("worksheet", "/xl/sheet.xml"),
                ("sharedStrings", "texts.xml"),
                ("styles", "styles.xml"),
            ),
            "xl/sheet.xml": f"{prolog}<worksheet {space}><sheetData>{rows}</sheetData></worksheet>",
            "xl/texts.xml": f"<sst {space}>{shared}</sst>",
            "xl/styles.xml": f"<styleSheet {space}>{styles}</styleSheet>",
        }
    )


def far_cells(rows):
    """A line, and an empty cell in the last column of each row."""
    return raw_workbook(row("from", "to") + row("S", "A") + '<row><c r="XFD1"/></row>' * rows)
