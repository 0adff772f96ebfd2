"""Recordings, and air in which it is known what each moment holds of them."""

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np
import scipy.ndimage
import scipy.signal
from numpy.typing import NDArray

import distortions as fx
import sound_sources as sources
from distortions import RATE, Samples
from sound_channels import at_level, levelled, on_air

ITSELF, COVERED, PART, ABSENT = range(4)
Labels = NDArray[np.int64]

TICK = RATE // 32
MARGIN = RATE  # Of other air on each side, in which filters and codecs settle.
LEVEL_DB = -22
FAINTEST_GAIN = 0.15  # Below it, a fade has ended.

# How often a reel goes through each.
CHANNELS = {"clean": 0.26, "radio": 0.26, "am": 0.03, "telephone": 0.02, "room": 0.14,
            "microphone": 0.1, "speed": 0.07, "tempo": 0.06, "pitch": 0.02, "left": 0.04}
ACOUSTIC = ("room", "microphone")


@dataclass
class Material:
    songs: list[Samples]  # [sample, left and right]
    voices: list[Samples]
    noises: list[Samples]
    rooms: list[Samples]
    speakers: list[Samples]


@dataclass
class Layer:
    recorded: Samples
    aired: Samples  # Differs where only the left channel airs.
    another: Callable[[], Samples]  # Of the same kind.


@dataclass
class Example:
    recording: Samples
    is_spot: bool
    labels: Labels  # For each tick of the recording.
    air: Samples
    offset_s: float = -MARGIN / RATE  # Where in the recording the air starts.
    rate: float = 1


def gain(db: float) -> np.float32:
    return np.float32(10 ** (db / 20))


class Studio:
    """Makes one example, of the length that it draws."""

    def __init__(self, material: Material, channel: str, rng: np.random.Generator) -> None:
        self.material, self.channel, self.rng = material, channel, rng
        self.is_short = rng.random() < 0.12
        self.ticks = int(32 * (rng.uniform(1, 6) if self.is_short else rng.uniform(9, 20)))
        self.length = self.ticks * TICK

    def excerpt(self, pool: list[Samples], octaves: float) -> Samples:
        while True:
            whole = pool[self.rng.integers(len(pool))]
            places = np.arange(self.length) * 2 ** self.rng.uniform(-octaves, octaves)
            places += self.rng.uniform(0, max(1, len(whole) - places[-1] - 1))
            before = places.astype(np.int64)
            share = (places - before).astype(np.float32).reshape(-1, *[1] * (whole.ndim - 1))
            first, second = (whole.take(before + step, 0, mode="wrap") for step in (0, 1))
            taken: Samples = first + share * (second - first)
            if fx.rms(taken) > 1e-3:
                return taken / np.float32(fx.rms(taken))

    def voice(self) -> Samples:
        return self.excerpt(self.material.voices, 0.15)

    def stereo(self) -> Samples:
        if self.rng.random() < 0.9:
            return self.excerpt(self.material.songs, 0.25)
        make = (sources.composed, sources.sequenced, sources.beat)[self.rng.integers(3)]
        return np.repeat(at_level(make(self.length, self.rng), 0)[:, None], 2, 1)

    def music(self) -> Samples:
        return at_level(self.stereo().mean(1), 0)

    def noise(self) -> Samples:
        kind = self.rng.random()
        if kind < 0.25:
            return at_level(np.sum([self.voice() for _ in range(5)], 0), 0)
        steady = at_level(fx.noise(self.length, self.rng.uniform(-7, 0), self.rng), 0)
        if kind < 0.55:
            return steady
        return fx.mixed(self.excerpt(self.material.noises, 0.3), steady, self.rng.uniform(0, 15))

    def music_layer(self, db: float, looped: bool = False) -> Layer:
        both = self.stereo() * gain(db)
        if looped:
            both = np.resize(both[:int(self.rng.uniform(1, 6) * RATE)], both.shape)
        middle = both.mean(1)
        return Layer(middle, both[:, 0] if self.channel == "left" else middle,
                     lambda: self.music() * gain(db))

    def voice_layer(self, db: float) -> Layer:
        voice = self.voice() * gain(db)
        if not self.is_short and self.rng.random() < 0.3:
            start = self.rng.integers(-2 * RATE, self.length)
            voice[max(start, 0):start + int(self.rng.uniform(2, 6) * RATE)] = 0
        return Layer(voice, voice, lambda: self.voice() * gain(db))

    def layers(self) -> tuple[list[Layer], bool]:
        """A song, an advert, a song with a voice, a piece on a loop or on another, or a voice."""
        kind, uniform = self.rng.random(), self.rng.uniform
        if kind < 0.32:
            return [self.music_layer(0)], self.rng.random() < (0.8 if self.is_short else 0.1)
        if kind < 0.66:
            bed = self.music_layer(uniform(-17, -3))
            return [self.voice_layer(0), bed], self.rng.random() < 0.9
        if kind < 0.76:
            return [self.music_layer(0), self.voice_layer(uniform(-6, 3))], False
        if kind < 0.96:
            shared = self.music_layer(uniform(-9, 1), looped=self.rng.random() < 0.6)
            return [self.music_layer(0), shared], False
        return [self.voice_layer(0)], self.rng.random() < 0.8

    def cover(self) -> tuple[Samples, float]:
        """Other sound, and how far it lies above the recording in dB."""
        kind, uniform = self.rng.random(), self.rng.uniform
        if kind < 0.65:
            return self.voice(), uniform(-10, 12 if self.channel in ACOUSTIC else 25)
        return (self.music(), uniform(-12, 6)) if kind < 0.83 else (self.noise(), uniform(-15, 8))

    def other_air(self) -> Samples:
        kind = self.rng.random()
        if kind < 0.08:
            return self.noise() * gain(self.rng.uniform(-60, 0))
        if kind < 0.2:
            return fx.mixed(self.voice(), self.music(), self.rng.uniform(3, 20))
        return self.voice() if kind < 0.65 else self.music()

    def segment(self, layers: list[Layer], label: int,
                bare: bool) -> tuple[Samples, float, float, Labels]:
        """Its sound, the recording's gain in it, the power of the rest, and its labels."""
        labels = np.full(self.ticks, label)
        if label == ABSENT:
            return self.other_air(), 0, 1, labels
        sound = np.sum([layer.aired for layer in layers], 0)
        if label == PART:
            missing = layers[int(self.rng.random() < 0.42)]
            pauses = scipy.ndimage.maximum_filter1d(
                np.abs(missing.aired).reshape(-1, TICK).max(1), 3 * 32) == 0
            sound = sound - missing.aired
            if self.rng.random() < 0.75:
                weaker = fx.rms(missing.aired) < fx.rms(sound) / 2
                db = self.rng.uniform(-10, 12) if weaker else self.rng.uniform(-4, 4)
                sound += missing.another() * gain(db)
                labels[pauses] = COVERED
            else:
                labels[pauses] = ITSELF
        if bare or self.rng.random() > (0.12 if label == PART or self.channel in ACOUSTIC else 0.6):
            return sound, 1, 0, labels
        cover, db = self.cover()
        db = min(db, 6) if label == PART else db
        loud = float(gain(db))
        ducked = 1 / (math.hypot(1, loud) if self.rng.random() < 0.8 else max(1, math.sqrt(loud)))
        return (sound + cover * loud) * ducked, ducked, (ducked * loud) ** 2, labels

    def shares(self, edited: bool) -> Samples:
        """[segment, tick]: their gains. In an edit, every second one lasts a few seconds."""
        if edited:
            middles = self.ticks * (np.array([0.25, 0.75]) + self.rng.uniform(-0.05, 0.05, 2))
            halves = self.rng.uniform(20, 56, 2)
            cuts, fades = np.sort([*(middles - halves), *(middles + halves)]), np.full(4, 0.3)
        else:
            most = 2 if self.is_short else 4
            count = 0 if self.rng.random() < 0.5 else self.rng.integers(1, most)
            cuts = np.sort(self.rng.beta(0.8, 0.8, count)) * self.ticks
            fades = np.where(self.rng.random(count) < 0.3, self.rng.uniform(8, 96, count), 0.3)
        after = np.clip((np.arange(self.ticks) - cuts[:, None]) / fades[:, None] + 0.5, 0, 1)
        after = np.minimum.accumulate(np.vstack([np.ones(self.ticks), after]))
        return np.asarray(-np.diff(after, axis=0, append=0), np.float32)

    def fade_out(self) -> Samples:
        """By tick. Many recordings end in a fade and some silence."""
        if self.is_short or self.rng.random() > 0.25:
            return np.ones(self.ticks, np.float32)
        left = np.arange(self.ticks)[::-1] - self.rng.uniform(0, 32)
        return np.clip(left / self.rng.uniform(8, 96), 0, 1).astype(np.float32) ** 2

    def example(self, edited: bool) -> Example:
        """`edited` leaves the recording as it is, but for two places, as for a price and a date."""
        edited = edited and not self.is_short and self.channel not in ACOUSTIC
        layers, is_spot = self.layers()
        fade = self.fade_out()
        recording = np.sum([one.recorded for one in layers], axis=0)
        scale = np.repeat(fade, TICK) / np.float32(fx.rms(recording))
        layers = [Layer(one.recorded * scale, one.aired * scale, one.another) for one in layers]
        shares = self.shares(edited)
        odds_of_part = (len(layers) - 1) * (0.05 if self.channel in ACOUSTIC else 1.1)
        odds = np.array([0.5, 0, odds_of_part, 0.15] if edited else
                        [1, 0, odds_of_part, 0.9 * (len(shares) > 1)])
        air = np.zeros(self.length, np.float32)
        own, other, heard = np.zeros((3, self.ticks))
        labels = np.full(self.ticks, ABSENT)
        for number, share in enumerate(shares):
            kept = edited and number % 2 == 0
            sound, own_gain, other_power, its_labels = self.segment(
                layers, ITSELF if kept else self.rng.choice(4, p=odds / odds.sum()), kept)
            air += sound * np.repeat(share, TICK)
            own += share * own_gain
            other += share ** 2 * other_power
            leads = (its_labels != ABSENT) & (share > np.maximum(heard, FAINTEST_GAIN))
            labels[leads], heard[leads] = its_labels[leads], share[leads]
        if self.channel in ACOUSTIC:
            db = self.rng.uniform(-20, 9) + self.rng.uniform(0, 14) * (self.channel == "microphone")
            noise = fx.mixed(self.noise(), self.voice(), self.rng.uniform(-10, 30))
            air = self.recorded(fx.mixed(self.played(air), noise, -db))
            other += gain(db) ** 2
        labels[(labels == ITSELF) & (other > own ** 2)] = COVERED
        faded = fade < FAINTEST_GAIN
        labels[faded] = labels[~faded][-1]
        around = np.resize(self.other_air(), 2 * MARGIN)
        air = fx.shaped(np.concatenate([around[:MARGIN], air, around[MARGIN:]]),
                        list(np.geomspace(60, 7000, 7)), list(self.rng.uniform(-5, 5, 7)))
        level = gain(LEVEL_DB + self.rng.uniform(-5, 3))
        return Example(recording * scale * level, is_spot, labels, air * level)

    def played(self, samples: Samples) -> Samples:
        """Across a room, or by a small loudspeaker that is close to the microphone."""
        def through_one(responses: list[Samples], sound: Samples) -> Samples:
            response = responses[self.rng.integers(len(responses))]
            return at_level(scipy.signal.oaconvolve(sound, response)[:self.length], 0)

        heard = through_one(self.material.rooms, samples)
        if self.channel == "microphone":
            corner = self.rng.uniform(200, 1500)
            heard = fx.shaped(fx.mixed(samples, heard, self.rng.uniform(-3, 15)),
                              (corner / 8, corner), (self.rng.uniform(-60, -20), 0))
            heard = np.tanh(at_level(heard, self.rng.uniform(-20, 0)))
        if self.rng.random() < 0.4:
            heard = through_one(self.material.speakers, heard)
        return at_level(heard, 0) * np.float32(fx.rms(samples))

    def recorded(self, samples: Samples) -> Samples:
        """The recorder may lack bass, have another clock, sway, or level the sound."""
        corner, clock = self.rng.uniform(60, 500), np.arange(self.length)
        heard = fx.shaped(samples, (corner / 4, corner), (self.rng.uniform(-35, 0), 0))
        if self.rng.random() < 0.6:
            knots = np.arange(0, self.length + RATE, RATE)
            sway = self.rng.normal(0, 1.5 * self.rng.random() ** 2, len(knots)).cumsum()
            drift = self.rng.uniform(-350e-6, 350e-6) * self.rng.random()
            heard = np.interp(clock * (1 + drift) + np.interp(clock, knots, sway), clock,
                              heard).astype(np.float32)
        if self.rng.random() < 0.3:
            heard = levelled(heard, self.rng)
        return at_level(heard, 0) * np.float32(fx.rms(samples))


def through(channel: str, air: Samples, rng: np.random.Generator) -> tuple[Samples, float]:
    """The air as it is heard, and its rate."""
    rate = 1 + round(rng.choice([-1, 1, 1]) * rng.uniform(0.01, 0.06) * RATE) / RATE
    graphs = {"speed": fx.speed_graph(rate), "tempo": f"atempo={rate}",
              "pitch": f"{fx.speed_graph(rate)},atempo={1 / rate}"}
    if channel in graphs:
        air = fx.filtered(air, graphs[channel])
    if channel in ("radio", "am", "telephone") or (
            channel not in ("clean", *ACOUSTIC) and rng.random() < 0.4):
        air = on_air(air, channel if channel in ("am", "telephone") else "wide", True, rng)
    elif rng.random() < 0.2:
        air = fx.coded(air, "mp3", "-compression_level", 7, "-b:a", "48k")
    return air, rate if channel in ("speed", "tempo") else 1


def worn(recording: Samples, rng: np.random.Generator) -> Samples:
    """At times as a poor copy in the catalog: from a record or a tape, or taken off the air."""
    if rng.random() < 0.08:
        hiss = fx.noise(len(recording), rng.uniform(-5, 0), rng)
        recording = fx.mixed(recording, hiss, rng.uniform(18, 36))
    return at_level(levelled(recording, rng), LEVEL_DB) if rng.random() < 0.06 else recording


def reel(material: Material, count: int, rng: np.random.Generator,
         edited: bool = False) -> tuple[str, list[Example]]:
    """Examples that go through one channel together, which spares starting FFmpeg for each."""
    channel = str(rng.choice(list(CHANNELS), p=list(CHANNELS.values())))
    examples = [Studio(material, channel, rng).example(edited) for _ in range(count)]
    air, rate = through(channel, np.concatenate([one.air for one in examples]), rng)
    start = 0
    for example in examples:
        # The air starts anywhere within a tick.
        first, end = int(start / rate) + rng.integers(MARGIN // 2), start + len(example.air)
        example.offset_s += (first * rate - start) / RATE
        example.air, example.rate, start = air[first:int(end / rate)], rate, end
    return channel, examples
