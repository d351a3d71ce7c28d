"""The public repositories that the network is trained on. docs/methods.md gives their authors and licences."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import labelled


@dataclass
class Repository:
    name: str
    commit: str

    def copy_in(self, folder: Path) -> Path:
        """Cloned from GitHub, unless it is there."""
        copy = folder / self.name.split("/")[1]
        if not copy.exists():
            unfinished = copy.with_name(f"{copy.name}.part")
            if not unfinished.exists():
                subprocess.run(
                    ["git", "clone", "--no-checkout", f"https://github.com/{self.name}", unfinished], check=True
                )
            subprocess.run(["git", "-C", unfinished, "checkout", "--quiet", "--force", self.commit], check=True)
            unfinished.rename(copy)
        return copy


LIEDER = Repository("OpenScore/Lieder", "bca1224")
QUARTETS = Repository("OpenScore/StringQuartets", "2c723a5")
POP = Repository("music-x-lab/POP909-Dataset", "d83e6ed")
DRUMMERS = Repository("zharry29/drums-with-llm", "476adbc")
FREEDOOM = Repository("freedoom/freedoom", "d14dbbe")
GTZAN = Repository("TempoBeatDownbeat/gtzan_mini", "a61439e")
BLUES_AND_JAZZ = Repository("wangyongpenga/music_reg", "a834180")
GTZAN_BEATS = Repository("CPJKU/beat_this_annotations", "c3c47fd")
EXCERPTS = Repository("DiMaths/beat-detection", "45e8c0a")
STEADY = Repository("Thumbsy/ThumbsySimfiles", "caed4c3")
# Only for measuring.
PERFORMANCES = Repository("fosfrancesco/asap-dataset", "afc815c")


def annotated(copies: Path) -> dict[str, list[labelled.Recording]]:
    gtzan_beats = GTZAN_BEATS.copy_in(copies)
    return {
        "gtzan100": labelled.gtzan100(GTZAN.copy_in(copies), gtzan_beats),
        "excerpts": labelled.excerpts(EXCERPTS.copy_in(copies)),
        "bluesjazz": labelled.bluesjazz(BLUES_AND_JAZZ.copy_in(copies), gtzan_beats),
        "steady": labelled.steady(STEADY.copy_in(copies)),
    }
