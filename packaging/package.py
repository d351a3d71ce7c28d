#!/usr/bin/env python3
"""Writes packages to dist/: an archive, and for Windows an installer, or where there is dpkg a Debian package.

usage: package.py FOLDER [TARGET], where cargo has built the program for this system or for that target
"""

import os
import platform
import plistlib
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import debian
import licences
import windows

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


def stage_documents(folder: Path, target: str) -> None:
    shutil.copytree(PROJECT / "docs", folder / "docs", copy_function=shutil.copyfile)
    for name in ("README.md", "LICENSE-APACHE", "LICENSE-MIT"):
        shutil.copyfile(PROJECT / name, folder / name)
    write(folder / "THIRD-PARTY-LICENCES.txt", licences.notice(target).encode())


def stage_manual(program: Path, share: Path) -> None:
    output(program, "man", "--out", share / "man/man1")
    for shell, path in COMPLETIONS.items():
        write(share / path, output(program, "completions", shell))


def stage_linux(program: Path, prefix: Path, version: str, target: str) -> None:
    share = prefix / "share"
    stage_program(program, prefix / "bin/tactus")
    output("strip", "--remove-section=.comment", "--remove-section=.note", prefix / "bin/tactus")
    stage_documents(share / "doc/tactus", target)
    stage_manual(program, share)
    write(share / "applications/tactus.desktop", (PROJECT / "assets/tactus.desktop").read_bytes())
    for icon in PROJECT.glob("assets/icons/*.png"):
        write(share / f"icons/hicolor/{icon.stem}x{icon.stem}/apps/tactus.png", icon.read_bytes())
    date = output("git", "log", "-1", "--format=%cs").decode().strip()
    metainfo = (PROJECT / "packaging/metainfo.xml").read_text().format(id=APPLICATION_ID, version=version, date=date)
    write(share / f"metainfo/{APPLICATION_ID}.metainfo.xml", metainfo.encode())


def stage_macos(program: Path, folder: Path, version: str, target: str) -> None:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(body)) + body

    contents = folder / "Tactus.app/Contents"
    stage_program(program, contents / "MacOS/tactus")
    stage_documents(folder, target)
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


def stage_windows(program: Path, folder: Path, _version: str, target: str) -> None:
    for name in ("tactus.exe", "tactusw.exe"):
        windows.ensure_self_contained(program.with_name(name))
        stage_program(program.with_name(name), folder / name)
        if target.endswith("gnu"):
            output("x86_64-w64-mingw32-strip", folder / name)
    stage_documents(folder, target)


def main(built: str, target: str = "") -> None:
    program, out = Path(built).resolve() / "tactus", PROJECT / "dist"
    os.umask(0o022)
    os.chdir(PROJECT)
    target = target or output("rustc", "--print=host-tuple").decode().strip()
    stage, form, title, machine = {
        "linux": (stage_linux, "xztar", "linux", platform.machine()),
        "darwin": (stage_macos, "gztar", "macos", platform.machine()),
        "windows": (stage_windows, "zip", "windows", "amd64"),
    }[target.split("-")[2]]
    version = re.search(r'^version = "(.*)"', Path("Cargo.toml").read_text(), re.MULTILINE)[1]
    name = f"tactus-{version}-{title}-{machine}"
    out.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        stage(program, Path(scratch, name), version, target)
        print(shutil.make_archive(str(out / name), form, scratch, name, owner="root", group="root"))
        if title == "windows":
            print(windows.build(Path(scratch, name), version, Path(scratch), out))
        elif title == "linux" and shutil.which("dpkg-shlibdeps"):
            print(debian.build(Path(scratch, name), version, Path(scratch), out))


main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
