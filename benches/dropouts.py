#!/usr/bin/python3
"""Records a minute of a stretched tone from the window while it indexes on every core, and counts the dropouts.

usage: dropouts.py TACTUS, on a display. It needs PulseAudio, xdotool and NumPy.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import wave
from contextlib import ExitStack
from pathlib import Path

import numpy as np

RATE_HZ, TONE_HZ, HEARD_S = 44_100, 441, 60
# It lasts through the recording only if it is slowed to three quarters.
TONE_S = 54
# Four cycles, or 9 ms. A block with this share of the usual level, or of anything but the tone, is a dropout.
BLOCK, LEAST_LEVEL, MOST_OTHER = 400, 0.8, 0.2
FILES_PER_CORE = 1200
MUSIC = (Path(__file__).parent.parent / "tests/fixtures/long.mp3").read_bytes()


def start(running: ExitStack, *command: object) -> None:
    running.callback(running.enter_context(subprocess.Popen(command)).kill)


def write_music(home: Path) -> None:
    for folder in ("tone", "music"):
        (home / folder).mkdir()
    with wave.open(str(home / "tone/tone.wav"), "wb") as file:
        file.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        file.writeframes(
            (8000 * np.sin(2 * np.pi * TONE_HZ * np.arange(TONE_S * RATE_HZ) / RATE_HZ)).astype("<i2").tobytes()
        )
    # A byte of difference in the middle makes another recording.
    for number in range(FILES_PER_CORE * os.cpu_count()):
        music = bytearray(MUSIC)
        music[len(music) // 3 + number] ^= 1
        (home / f"music/{number}.mp3").write_bytes(music)


def record(tactus: str, home: Path) -> np.ndarray:
    def waiting() -> int:
        return sum(
            track["duration_s"] is None for track in json.loads(subprocess.check_output([tactus, "list", "--json"]))
        )

    subprocess.run([tactus, "index", home / "tone"], check=True)
    with ExitStack() as running:
        modules = ["-L", "module-native-protocol-unix", "-L", f"module-null-sink sink_name=out rate={RATE_HZ}"]
        start(running, "pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--log-level=0", *modules)
        time.sleep(3)
        form = ["--format=s16le", "--channels=1", f"--rate={RATE_HZ}", "--latency-msec=20"]
        start(running, "parec", "-d", "out.monitor", *form, home / "heard.raw")
        start(running, tactus, home / "music")
        subprocess.run("xdotool search --sync --onlyvisible --name ^Tactus$ windowfocus --sync".split(), check=True)
        subprocess.run("xdotool sleep 4 key bracketleft key bracketleft key Return sleep 4".split(), check=True)
        before = waiting()
        time.sleep(HEARD_S)
        heard, after = np.fromfile(home / "heard.raw", "<i2")[-HEARD_S * RATE_HZ :], waiting()
    print(f"{before - after} tracks were analysed meanwhile, and {after} were still waiting.")
    return heard.astype(float)


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    os.environ.update(HOME=folder, XDG_DATA_HOME=folder, XDG_RUNTIME_DIR=folder)
    os.environ["DBUS_SESSION_BUS_ADDRESS"] = f"unix:path={folder}/bus"
    write_music(Path(folder))
    spectra = abs(np.fft.rfft(record(sys.argv[1], Path(folder)).reshape(-1, BLOCK)))
tone = spectra[:, BLOCK * TONE_HZ // RATE_HZ] + 1e-9
levels, others = tone / np.median(tone), np.sqrt(np.maximum((spectra**2).sum(1) - tone**2, 0)) / tone
dropouts = int(((levels < LEAST_LEVEL) | (others > MOST_OTHER) | (tone < 1)).sum())
print(
    f"{dropouts} dropouts in {HEARD_S} s. The lowest level is {levels.min():.3f}, and the most else {others.max():.3f}."
)
sys.exit(dropouts > 0)
