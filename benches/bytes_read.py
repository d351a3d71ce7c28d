#!/usr/bin/env python3
"""How much of some files a first scan reads, each byte counted once however often it is asked for. It needs strace.

usage: bytes_read.py TACTUS FOLDER...
"""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

PAGE_BYTES = 4096
CALL = re.compile(r"(read|lseek)\(\d+<(.*?)>, .* = (\d+)$")


def pages_read(tactus: str, folder: Path) -> dict[str, set[int]]:
    pages, places = defaultdict(set), defaultdict(int)
    with tempfile.TemporaryDirectory() as scratch:
        trace = ["strace", "-ff", "-y", "-xx", "-s0", "-e", "read,lseek", "-o", f"{scratch}/trace"]
        subprocess.run([*trace, tactus, "--library", f"{scratch}/library.db", "index", folder], check=True)
        calls = (CALL.match(line) for file in Path(scratch).glob("trace.*") for line in file.read_text().splitlines())
        for call, name, result in (call.groups() for call in calls if call):
            name = bytes.fromhex(name.replace("\\x", "")).decode(errors="replace")
            start = places[name]
            places[name] = int(result) + (start if call == "read" else 0)
            if call == "read":
                pages[name].update(range(start // PAGE_BYTES, -(-places[name] // PAGE_BYTES)))
    return pages


for folder in map(Path, sys.argv[2:]):
    pages, files = pages_read(sys.argv[1], folder), [file for file in folder.resolve().rglob("*") if file.is_file()]
    read_mb = sum(PAGE_BYTES * len(pages[str(file)]) for file in files) / 1e6 / len(files)
    size_mb = sum(file.stat().st_size for file in files) / 1e6 / len(files)
    print(f"{folder}: {read_mb:.1f} of {size_mb:.1f} MB a track, or {100 * read_mb / size_mb:.0f} %")
