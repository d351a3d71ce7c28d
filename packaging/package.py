#!/usr/bin/env python3
"""Writes this system's packages to dist/: an archive, and where there is dpkg a Debian package.

usage: package.py FOLDER, where cargo has built the program
"""

import os
import platform
import plistlib
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import debian
import licences

PROJECT = Path(__file__).resolve().parent.parent
APPLICATION_ID = "local.tactus.Tactus"
COMPLETIONS = {
    "bash": "bash-completion/completions/tactus",
    "fish": "fish/vendor_completions.d/tactus.fish",
    "zsh": "zsh/site-functions/_tactus",
}


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def output(*command: object) -> bytes:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def stage_program(program: Path, path: Path) -> None:
    write(path, program.read_bytes())
    path.chmod(0o755)
    if platform.system() == "Linux":
        output("strip", "--remove-section=.comment", "--remove-section=.note", path)


def stage_documents(folder: Path) -> None:
    shutil.copytree(PROJECT / "docs", folder / "docs", copy_function=shutil.copyfile)
    for name in ("README.md", "LICENSE-APACHE", "LICENSE-MIT"):
        shutil.copyfile(PROJECT / name, folder / name)
    write(folder / "THIRD-PARTY-LICENCES.txt", licences.notice().encode())


def stage_manual(program: Path, share: Path) -> None:
    output(program, "man", "--out", share / "man/man1")
    for shell, path in COMPLETIONS.items():
        write(share / path, output(program, "completions", shell))


def stage_linux(program: Path, prefix: Path, version: str) -> None:
    share = prefix / "share"
    stage_program(program, prefix / "bin/tactus")
    stage_documents(share / "doc/tactus")
    stage_manual(program, share)
    write(share / "applications/tactus.desktop", (PROJECT / "assets/tactus.desktop").read_bytes())
    for icon in PROJECT.glob("assets/icons/*.png"):
        write(share / f"icons/hicolor/{icon.stem}x{icon.stem}/apps/tactus.png", icon.read_bytes())
    date = output("git", "log", "-1", "--format=%cs").decode().strip()
    metainfo = (PROJECT / "packaging/metainfo.xml").read_text().format(id=APPLICATION_ID, version=version, date=date)
    write(share / f"metainfo/{APPLICATION_ID}.metainfo.xml", metainfo.encode())


def stage_macos(program: Path, folder: Path, version: str) -> None:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(body)) + body

    contents = folder / "Tactus.app/Contents"
    stage_program(program, contents / "MacOS/tactus")
    stage_documents(folder)
    stage_manual(program, folder / "share")
    write(
        contents / "Resources/tactus.icns",
        chunk(b"icns", chunk(b"ic08", (PROJECT / "assets/icons/256.png").read_bytes())),
    )
    properties = {
        "CFBundleExecutable": "tactus",
        "CFBundleIconFile": "tactus",
        "CFBundleIdentifier": APPLICATION_ID,
        "CFBundleName": "Tactus",
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": version,
        "NSHighResolutionCapable": True,
    }
    write(contents / "Info.plist", plistlib.dumps(properties))


def stage_windows(program: Path, folder: Path, _version: str) -> None:
    for name in ("tactus.exe", "tactusw.exe"):
        stage_program(program.with_name(name), folder / name)
    stage_documents(folder)
    write(folder / "completions.ps1", output(program, "completions", "powershell"))


def main(built: Path) -> None:
    os.umask(0o022)
    os.chdir(PROJECT)
    system, program, out = platform.system(), built / "tactus", PROJECT / "dist"
    stage, form, title = {
        "Linux": (stage_linux, "xztar", "linux"),
        "Darwin": (stage_macos, "gztar", "macos"),
        "Windows": (stage_windows, "zip", "windows"),
    }[system]
    version = output(program, "--version").decode().split()[1]
    name = f"tactus-{version}-{title}-{platform.machine().lower()}"
    out.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        stage(program, Path(scratch, name), version)
        print(shutil.make_archive(str(out / name), form, scratch, name, owner="root", group="root"))
        if system == "Linux" and shutil.which("dpkg-shlibdeps"):
            print(debian.build(Path(scratch, name), version, Path(scratch), out))


main(Path(sys.argv[1]).resolve() if len(sys.argv) == 2 else sys.exit(__doc__))
