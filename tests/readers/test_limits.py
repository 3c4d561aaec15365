"""Input past the limits is refused before it can take much memory."""

import io
import re
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest

CORNERS = b'<row><c r="A1"><v>1</v></c></row><row><c r="XFD900000"><v>1</v></c></row>'
SHEET = "xl/worksheets/sheet1.xml"
READ_UNDER_A_CAP = """
import resource, sys
import psutil
from dpteach import InputError, read_life_table, read_markov_chain

cap = psutil.Process().memory_info().vms + 300 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print((read_markov_chain if "chain" in path[-30:] else read_life_table)(path))
    except InputError as error:
        print("MemoryError" if isinstance(error.__context__, MemoryError) else error)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)  # MB, in a workbook's process
"""


def workbook(*chunks, method=zipfile.ZIP_DEFLATED):
    """Its sheet's data is these pieces of XML."""
    empty, file = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(empty)
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(file, "w", method, compresslevel=1) as new:
        for name in sorted(set(old.namelist()) - {SHEET}):
            new.writestr(name, old.read(name))
        with new.open(SHEET, "w") as sheet:
            sheet.write(
                b'<worksheet xmlns="%s"><sheetData>' % openpyxl.xml.constants.SHEET_MAIN_NS.encode()
            )
            sheet.writelines([*chunks, b"</sheetData></worksheet>"])
    return file.getvalue()


def with_a_false_size(content):
    """The archive's directory says that its last part unpacks to 1,000 bytes."""
    size = content.rindex(b"PK\x01\x02") + 24
    return content[:size] + struct.pack("<I", 1000) + content[size + 4 :]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_large_input_is_refused_under_a_cap_on_memory(tmp_path):
    bomb = workbook(*[b" " * 2**20] * 400)
    far = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (i, i) for i in range(2, 999))
    cases = {
        "bytes": (b"1,1\n" * 3_000_000, "limit of 8 MB"),
        "lines": (b"\n" * 8_000_000, "200,000 lines"),
        "rows": (b"1,1\n" * 150_000, "100,000 rows"),
        "one line": (b"," * 8_000_000, "100,000 characters"),
        "columns": (b"1," * 2000, "500 columns"),
        "cells": ((b"10," * 400 + b"\n") * 6000, "1,000,000 cells"),
        "chain": (b"1,1\n" * 5000, "200 states"),
        "chain listing": (b"[" + b"1 " * 4_000_000 + b"]", "listing is longer"),
        "bomb": (bomb, "300 MB"),
        "bomb with a false size": (with_a_false_size(bomb), "300 MB|damaged"),
        "bzip2": (workbook(method=zipfile.ZIP_BZIP2), "damaged"),
        "empty cells": (workbook(b"<row>", b"<c/>" * 6_000_000, b"</row>"), "empty|300 MB"),
        "one long row": (workbook(b"<row>", b"<x/>" * 2_000_000, b"</row>"), "empty|300 MB"),
        "many cells": (
            workbook(*[b"<row>" + b"<c><v>1</v></c>" * 400 + b"</row>"] * 3000),
            "limit",
        ),
        "far columns": (workbook(b'<row r="1"><c r="A1"><v>1</v></c></row>', far), "300 MB"),
        "one far cell": (workbook(CORNERS), "300 MB"),
    }
    for name, (content, _) in cases.items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", READ_UNDER_A_CAP, *(str(tmp_path / name) for name in cases)]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert int(said.pop()) < 400
    for (name, (_, cause)), message in zip(cases.items(), said, strict=True):
        assert re.search(cause, message), name
