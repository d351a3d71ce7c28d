"""The Debian package, from the files of the portable archive."""

import email.utils
import gzip
import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

# What the window loads while it runs, which dpkg-shlibdeps cannot see.
LOADED = {
    "libEGL": "libegl1",
    "libGL": "libgl1",
    "libX11": "libx11-6",
    "libX11-xcb": "libx11-xcb1",
    "libXcursor": "libxcursor1",
    "libXi": "libxi6",
    "libXrender": "libxrender1",
    "libdbus-1": "libdbus-1-3",
    "libfontconfig": "libfontconfig1",
    "libwayland-client": "libwayland-client0",
    "libwayland-egl": "libwayland-egl1",
    "libxcb": "libxcb1",
    "libxkbcommon": "libxkbcommon0",
    "libxkbcommon-x11": "libxkbcommon-x11-0",
}
# The first decodes the rarer formats, and the second gives the dialogs for choosing files.
RECOMMENDED = "ffmpeg, xdg-desktop-portal | zenity"
DESCRIPTION = """music library explorer that finds tracks by their rhythmic feel
 Tactus hears the beat, metre, swing and timbre of every track in your folders,
 finds the ones that share a feel, shows why they are alike, and plays them.
 It also draws a recording's self-similarity and timing, and compares
 recordings under five published methods."""


def output(*command: object, folder: Path | None = None) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def maintainer() -> str:
    """Whoever builds the package, as Debian's tools have it, or else the project's last committer."""
    if address := os.environ.get("DEBEMAIL"):
        return email.utils.formataddr((os.environ.get("DEBFULLNAME", "Tactus developers"), address))
    return output("git", "log", "-1", "--format=%cn <%ce>")


def depends(program: Path, scratch: Path) -> str:
    linked = set(re.findall(r"\[(lib[\w+-]+)\.so", output("readelf", "--dynamic", program)))
    named = {name.decode() for name in re.findall(rb"(lib(?:(?!lib)[\w-])+)\.so\.\d", program.read_bytes())}
    if unknown := named - linked - set(LOADED):
        sys.exit(f"The program may load {', '.join(sorted(unknown))}. Name their packages in {__file__}.")
    (scratch / "debian").mkdir()
    (scratch / "debian/control").touch()
    found = output("dpkg-shlibdeps", "-O", program, folder=scratch).removeprefix("shlibs:Depends=")
    return ", ".join([found, *sorted(LOADED.values())])


def compress(file: Path) -> None:
    file.with_name(f"{file.name}.gz").write_bytes(gzip.compress(file.read_bytes(), 9, mtime=0))
    file.unlink()


def write_documents(folder: Path, version: str) -> None:
    (folder / "copyright").write_text(
        "Tactus is licensed under either the MIT licence, which follows, or the Apache\n"
        "License 2.0, which is in /usr/share/common-licenses/Apache-2.0, at your option.\n"
        "THIRD-PARTY-LICENCES.txt.gz, beside this file, covers the code and fonts of others.\n\n"
        + (folder / "LICENSE-MIT").read_text()
    )
    for licence in folder.glob("LICENSE-*"):
        licence.unlink()
    date = output("git", "log", "-1", "--format=%cD")
    entry = f"tactus ({version}) unstable; urgency=medium\n\n  * Tactus {version}.\n\n -- {maintainer()}  {date}\n"
    (folder / "changelog").write_text(entry)
    compress(folder / "changelog")
    compress(folder / "THIRD-PARTY-LICENCES.txt")


def build(prefix: Path, version: str, scratch: Path, out: Path) -> Path:
    root, architecture = scratch / "tactus", output("dpkg", "--print-architecture")
    shutil.copytree(prefix, root / "usr")
    write_documents(root / "usr/share/doc/tactus", version)
    for page in list(root.glob("usr/share/man/man1/*.1")):
        compress(page)
    (root / "usr/share/zsh/site-functions").rename(root / "usr/share/zsh/vendor-completions")
    files = sorted(file for file in root.rglob("*") if file.is_file())
    fields = {
        "Package": "tactus",
        "Version": version,
        "Architecture": architecture,
        "Maintainer": maintainer(),
        "Installed-Size": sum(file.stat().st_size // 1024 + 1 for file in files),
        "Depends": depends(root / "usr/bin/tactus", scratch),
        "Recommends": RECOMMENDED,
        "Section": "sound",
        "Priority": "optional",
        "Description": DESCRIPTION,
    }
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text("".join(f"{key}: {value}\n" for key, value in fields.items()))
    sums = (f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(root)}\n" for file in files)
    (root / "DEBIAN/md5sums").write_text("".join(sums))
    package = out / f"tactus_{version}_{architecture}.deb"
    output("dpkg-deb", "--root-owner-group", "--build", root, package)
    return package
