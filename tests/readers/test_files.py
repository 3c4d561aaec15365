"""Workbooks, and files that must be refused."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlwt

import dpteach as dp
from dpteach.readers.source import LARGEST_FILE

ROWS = [["value", "low", "high"], [0.9, 0.75, 0.25], [1.125, 0.5, 0.5]]
CHAIN = dp.MarkovChain([0.9, 1.125], [[0.75, 0.25], [0.5, 0.5]])


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def as_xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Chain")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    book.save(file)
    return file.getvalue()


def as_ods(rows):
    """With the empty cells to the sheet's edges, as LibreOffice writes them."""

    def cell(x):
        kind = '"string"' if isinstance(x, str) else f'"float" office:value="{x}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{x}</text:p></table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    table = "".join(f"<table:table-row>{''.join(map(cell, row))}{rest}" for row in rows)
    table += f'<table:table-row table:number-rows-repeated="1048000">{rest}'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Chain">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def as_strict_xlsx(rows):
    """The same parts, in the namespaces of ISO 29500 Strict."""
    usual = rb"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006"
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved(workbook(rows)))) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(file, "w") as new:
        for name, xml in parts.items():
            new.writestr(name, re.sub(usual, rb"purl.oclc.org/ooxml/\1", xml))
    return file.getvalue()


@pytest.mark.parametrize("write", [as_xls, as_ods, as_strict_xlsx])
def test_other_kinds_of_workbook(write):
    assert dp.read_markov_chain(write(ROWS)) == CHAIN


@pytest.mark.parametrize(("heading", "survives"), [("qx (%)", False), ("px (%)", True)])
@pytest.mark.parametrize("formatted", [False, True])
def test_a_life_table_in_percent_is_divided_once_whatever_its_format(heading, survives, formatted):
    deaths = {age: 0.0004 * 1.088 ** (age - 20) for age in range(20, 100)}
    scale = 1 if formatted else 100
    rows = [[age, scale * (1 - q if survives else q)] for age, q in deaths.items()]
    book = workbook([["age", heading], *rows])
    for cell in book.active["B"][1:] if formatted else ():
        cell.number_format = "0.00%"
    survival = dp.read_life_table(saved(book)).survival
    assert survival[1:] == pytest.approx([1 - deaths[age] for age in range(21, 85)], rel=1e-12)


def test_a_column_of_formulas_without_results_is_not_dropped_in_silence():
    rows = [[age, 0.0004 * 1.088 ** (age - 20), "=1+A2/100"] for age in range(21, 86)]
    with pytest.warns(UserWarning, match="efficiency column is empty.*formulas"):
        table = dp.read_life_table(saved(workbook([["age", "qx", "efficiency"], *rows])))
    assert table.efficiency is None


def test_the_table_is_found_among_the_sheets():
    table = [["A title"], [], *([None, *row] for row in ROWS)]
    assert dp.read_markov_chain(saved(workbook([["Notes"]], table, []))) == CHAIN


def test_numbers_kept_as_text():
    book = workbook([["0,9", "75%", "0,25"], [1.125, "1/2", " 0,5 "]])
    assert dp.read_markov_chain(saved(book)) == CHAIN


def test_a_percentage_is_divided_only_once():
    book = workbook([["value", "low, %", "high, %"], *ROWS[1:]])
    for place in ("B2", "C2", "B3", "C3"):
        book.active[place].number_format = "0.0%"
    assert dp.read_markov_chain(saved(book)) == CHAIN


def test_two_tables_need_a_choice_unless_one_is_hidden():
    book = workbook(ROWS, [[1, 0, 1], [2, 1, 0]])
    with pytest.raises(dp.InputError, match="Several sheets"):
        dp.read_markov_chain(saved(book))
    assert dp.read_markov_chain(saved(book), sheet="Sheet") == CHAIN
    book.worksheets[1].sheet_state = "hidden"
    assert dp.read_markov_chain(saved(book)) == CHAIN


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (datetime.date(2024, 1, 2), "a date"),
        ("=1-C5", "formula"),
        (True, "True"),
        ("#DIV/0!", "#DIV/0!"),
        (None, "missing"),
    ],
)
def test_a_bad_cell_is_named_by_its_row_in_the_sheet(cell, message):
    with pytest.raises(dp.InputError, match=f"Row 5: .*{message}"):
        dp.read_markov_chain(saved(workbook([[], [], *ROWS[:2], [1.1, cell, 0.5]])))


def test_an_oversize_file_is_not_read_to_its_end():
    file = io.BytesIO(b"1,1\n" * 3_000_000)
    with pytest.raises(dp.InputError, match="8 MB"):
        dp.read_life_table(file)
    assert file.tell() == LARGEST_FILE + 1


def test_a_workbook_that_unpacks_to_too_much():
    file = io.BytesIO(saved(workbook(ROWS)))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        text = b"<si><t>%s</t></si>" % (b"x" * 10**6)
        with archive.open("xl/sharedStrings.xml", "w") as strings:
            strings.writelines([b"<sst>", *[text] * 400, b"</sst>"])
    with pytest.raises(dp.InputError, match="300 MB"):
        dp.read_markov_chain(file.getvalue())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"\xd0\xcf\x11\xe0 and so on", "damaged"),
        (b"PK\x03\x04 and so on", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a CSV"),
        (b"1,1\n" * 2000, "limit"),
        (b"1," * 2000, "limit"),
        (b"\n" * 300_000, "limit"),
        ("no such file.csv", "cannot be opened"),
        ("0.9,1\n", "text.encode"),
        (3, "must be a path"),
        (b"\x93NUMPY\x01\x00", "np.savetxt"),
        (b"<stata_dta><header>", "export delimited"),
        (b"\x1f\x8b\x08\x00", "write.csv"),
        (b"<!DOCTYPE html><table>", "web page"),
        (b"PK\x03\x04" + bytes(26) + b"mimetypeapplication/vnd.oasis", "damaged"),
        (b"%PDF-1.7", "PDF"),
    ],
    ids=range(15),
)
def test_other_things_are_refused(source, message):
    with pytest.raises(dp.InputError, match=message):
        dp.read_markov_chain(source)
