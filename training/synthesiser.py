"""FluidSynth's library, which keeps its sound fonts loaded from one part to the next."""

import ctypes
import functools
from pathlib import Path

import numpy as np
from numpy.random import Generator as Random

from inputs import RATE_HZ
from piece import Part, Role

FONTS = [
    Path("/usr/share/sounds/sf2", name)
    for name in ("FluidR3_GM.sf2", "MuseScore_General_Full.sf2", "TimGM6mb.sf2", "sf_GMbank.sf2", "OPL-3_FM_128M.sf2")
]
FONT_SHARES = (0.3, 0.35, 0.15, 0.12, 0.08)
DRUM_BANK = 128
# Generators of the SoundFont standard.
VIBRATO_CENTS, CUTOFF_CENTS, ATTACK, TUNING_CENTS = 6, 8, 34, 52

fluid = ctypes.CDLL("libfluidsynth.so.3")
fluid.new_fluid_settings.restype = fluid.new_fluid_synth.restype = fluid.fluid_synth_get_sfont.restype = ctypes.c_void_p


@functools.cache
def settings() -> ctypes.c_void_p:
    # It would complain of every instrument that a font lacks.
    for level in range(1, 5):
        fluid.fluid_set_log_function(level, None, None)
    chosen = ctypes.c_void_p(fluid.new_fluid_settings())
    fluid.fluid_settings_setnum(chosen, b"synth.sample-rate", ctypes.c_double(RATE_HZ))
    for name in (b"reverb.active", b"chorus.active", b"lock-memory", b"threadsafe-api"):
        fluid.fluid_settings_setint(chosen, b"synth." + name, 0)
    fluid.fluid_settings_setint(chosen, b"synth.polyphony", 64)
    return chosen


@functools.cache
def loaded(font: Path) -> ctypes.c_void_p:
    keeper = ctypes.c_void_p(fluid.new_fluid_synth(settings()))
    if fluid.fluid_synth_sfload(keeper, bytes(font), 0) < 0:
        raise FileNotFoundError(f"The sound font {font} is missing.")
    return ctypes.c_void_p(fluid.fluid_synth_get_sfont(keeper, 0))


def draw_font(random: Random) -> Path:
    return FONTS[random.choice(len(FONTS), p=FONT_SHARES)]


def sound(part: Part, font: Path, tuning_cents: float, samples: int, random: Random) -> np.ndarray:
    """The instrument is altered at random. Notes that begin before time zero are heard from there on."""
    # A new one each time, since one that has been reset still sounds a little different for what it has played.
    synth = ctypes.c_void_p(fluid.new_fluid_synth(settings()))
    number = fluid.fluid_synth_add_sfont(synth, loaded(font))
    is_drums = part.role == Role.DRUMS
    if fluid.fluid_synth_program_select(synth, 0, number, DRUM_BANK * is_drums, part.program) < 0:
        fluid.fluid_synth_program_select(synth, 0, number, DRUM_BANK * is_drums, 0)
    changes = {
        TUNING_CENTS: random.normal(0, 200) if is_drums else tuning_cents,
        CUTOFF_CENTS: -random.uniform(0, 4000) * (random.random() < 0.25),
        VIBRATO_CENTS: random.uniform(15, 70)
        * (part.role == Role.TUNE and part.program > 20 and random.random() < 0.6),
        ATTACK: random.uniform(0, 7000) * (not is_drums and part.program > 39 and random.random() < 0.3),
    }
    for generator, change in changes.items():
        fluid.fluid_synth_set_gen(synth, 0, generator, ctypes.c_float(change))
    lead = RATE_HZ
    notes = part.notes
    places = np.concatenate([notes["start"] + notes["length"], notes["start"]]) * RATE_HZ + lead
    pitches = np.tile(notes["pitch"].clip(0, 127), 2)
    velocities = np.concatenate([np.zeros(len(notes)), notes["velocity"].clip(8, 127)]).astype(int)
    left, right = np.zeros((2, lead + samples), np.float32)
    order, done = np.argsort(places, kind="stable"), 0
    # A note starts with the next block of 64 samples, so they are asked for half a block early.
    events = zip(
        (places[order] - 32).clip(0, len(left)).astype(int).tolist(),
        pitches[order].tolist(),
        velocities[order].tolist(),
    )
    outputs = [ctypes.c_void_p(side.ctypes.data) for side in (left, right)]
    for place, pitch, velocity in [*events, (len(left), 0, 0)]:
        if place > done:
            fluid.fluid_synth_write_float(synth, place - done, outputs[0], done, 1, outputs[1], done, 1)
            done = place
        fluid.fluid_synth_noteon(synth, 0, pitch, velocity)
    fluid.fluid_synth_remove_sfont(synth, loaded(font))
    fluid.delete_fluid_synth(synth)
    return (left + right)[lead:]
