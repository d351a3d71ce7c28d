"""The licences of everything that is compiled into the program."""

import json
import re
import subprocess
from pathlib import Path

LICENCE_NAME = re.compile(r"licen[cs]e|^copying|^copyright|^notice|^[ou]fl", re.IGNORECASE)
CODE_SUFFIXES = {".rs", ".c", ".h", ".cpp", ".py", ".sh", ".toml", ".json", ".yml", ".cmake"}
RULE = "=" * 79
# For crates that leave out the licence of something they carry.
NOTICES = Path(__file__).resolve().parent / "notices"
MINGW_NOTICE = Path("/usr/share/doc/mingw-w64-common/copyright")


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8"
    ).stdout


def dependencies(target: str) -> list[dict]:
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}").splitlines()[1:]
    linked = {tuple(line.split()[:2]) for line in tree}
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [package for package in packages if (package["name"], f"v{package['version']}") in linked]


def texts(package: dict) -> list[str]:
    """Also those of the fonts and the C libraries that a crate carries."""
    folder = Path(package["manifest_path"]).parent
    files = {file for file in folder.rglob("*") if LICENCE_NAME.search(file.name) and file.suffix not in CODE_SUFFIXES}
    files |= {*folder.glob("fonts/*.txt"), *folder.glob("LICENSES/*"), NOTICES / f"{package['name']}.txt"}
    return [file.read_text("utf-8", "replace").strip() for file in sorted(files) if file.is_file()]


def notice(target: str) -> str:
    packages, users = dependencies(target), {}
    lines = ["Tactus contains these crates, unchanged. The texts of their licences follow the list.", ""]
    for package in packages:
        name, authors = f"{package['name']} {package['version']}", ", ".join(package["authors"])
        details = [
            f"Licence: {package['license']}",
            authors and f"By: {authors}",
            package["repository"] and f"Source: {package['repository']}",
        ]
        lines += [name, *(f"    {detail}" for detail in details if detail)]
        for text in texts(package):
            users.setdefault(" ".join(text.split()), (text, []))[1].append(name)
    if target.endswith("windows-gnu"):
        users["MinGW"] = (MINGW_NOTICE.read_text("utf-8").strip(), ["The runtime of MinGW-w64"])
    for text, names in users.values():
        lines += ["", RULE, *dict.fromkeys(names), RULE, "", text]
    return "\n".join(lines) + "\n"
