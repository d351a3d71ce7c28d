"""The installer for Windows, from the files of the portable archive."""

import platform
import re
import struct
import subprocess
import sys
from pathlib import Path, PureWindowsPath

HERE = Path(__file__).resolve().parent
EXTENSIONS = "aac aif aiff ape flac m4a mka mp3 oga ogg opus wav wma wv m3u m3u8 pls xspf".split()
# Every Windows since 10 has these. The runtimes of Visual C++ and MinGW are not among them.
PART_OF_WINDOWS = re.compile(
    r"(api-ms-win-core-[\w-]+|advapi32|avrt|bcrypt|bcryptprimitives|combase|comctl32|dwmapi|dwrite|gdi32|imm32|kernel32"
    r"|mmdevapi|msvcrt|ntdll|ole32|oleaut32|opengl32|propsys|rpcrt4|shell32|shlwapi|uiautomationcore|user32|userenv"
    r"|uxtheme|ws2_32)\.dll",
    re.IGNORECASE,
)


def imported_libraries(program: bytes) -> list[str]:
    """From the import table of a 64-bit PE file."""

    def number(form: str, offset: int) -> int:
        return struct.unpack_from(form, program, offset)[0]

    header = number("<I", 0x3C)
    first_section = header + 24 + number("<H", header + 20)
    sections = [
        struct.unpack_from("<III", program, first_section + 40 * place + 12) for place in range(number("<H", header + 6))
    ]

    def in_file(address: int) -> int:
        return next(offset + address - start for start, size, offset in sections if start <= address < start + size)

    names, entry = [], in_file(number("<I", header + 144))
    while address := number("<I", entry + 12):
        names.append(program[in_file(address) : program.index(0, in_file(address))].decode())
        entry += 20
    return names


def ensure_self_contained(program: Path) -> None:
    if lacking := [name for name in imported_libraries(program.read_bytes()) if not PART_OF_WINDOWS.fullmatch(name)]:
        sys.exit(f"{program.name} needs {', '.join(lacking)}. If Windows has them, name them in {__file__}.")


def lists(staged: Path) -> str:
    """The macros that installer.nsi includes. A folder is removed after what it holds."""
    removals = [
        f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{PureWindowsPath(path.relative_to(staged))}"'
        for path in sorted(staged.rglob("*"), reverse=True)
    ]
    calls = [f"!insertmacro ${{MACRO}} {extension}" for extension in EXTENSIONS]
    return "\n".join(
        ["!macro DeleteInstalled", *removals, "!macroend", "!macro ForEachExtension MACRO", *calls, "!macroend", ""]
    )


def build(staged: Path, version: str, scratch: Path, out: Path) -> Path:
    installer = out / f"{staged.name}-setup.exe"
    (scratch / "lists.nsh").write_text(lists(staged), "utf-8")
    given = {
        "STAGED": staged,
        "LISTS": scratch / "lists.nsh",
        "ICON": HERE.parent / "assets/icons/tactus.ico",
        "VERSION": version,
        "OUT": installer,
    }
    # A Wine for 64 bits runs no other installer, and NSIS for Windows comes with only the other kind.
    target = "x86-unicode" if platform.system() == "Windows" else "amd64-unicode"
    definitions = [f"-D{name}={value}" for name, value in given.items()]
    subprocess.run(["makensis", "-V2", "-WX", f"-XTarget {target}", *definitions, HERE / "installer.nsi"], check=True)
    return installer
