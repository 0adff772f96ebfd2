"""What happens to a sound on its way to the air. Every class goes through the same."""

import numpy as np
from scipy.ndimage import uniform_filter1d

import distortions as fx
from distortions import Samples

# The corners of a filter: hertz, and gains in dB.
BANDS = {
    "wide": ((20, 8000), (0, 0)),
    "am": ((40, 100, 4500, 5500), (-12, 0, 0, -70)),
    "narrow": ((20, 3600, 4000), (0, 0, -70)),
    "telephone": ((75, 300, 3400, 3900), (-36, 0, 0, -70)),
}
# A file's suffix, and the encoder's options.
LOW_BIT_RATES = (("mp3", "-ar", "11025", "-compression_level", "7", "-b:a", "16k"),
                 ("m4a", "-aac_coder", "fast", "-b:a", "12k"),
                 ("opus", "-compression_level", "0", "-b:a", "8k"),
                 ("wav", "-ar", "8000", "-c:a", "libgsm_ms"))


def at_level(samples: Samples, db: float) -> Samples:
    return samples * np.float32(10 ** (db / 20) / fx.rms(samples))


def in_studio(samples: Samples, rng: np.random.Generator) -> Samples:
    """With a random equalizer and level, and at times a room or hiss."""
    samples = fx.shaped(samples, list(np.geomspace(60, 7000, 7)), list(rng.uniform(-6, 6, 7)))
    if rng.random() < 0.25:
        samples = fx.in_room(samples, rng.uniform(0.15, 0.6), rng.uniform(0.1, 0.6), rng)
    if rng.random() < 0.3:
        hiss = fx.noise(len(samples), rng.uniform(-5, 0), rng)
        samples = fx.mixed(samples, hiss, rng.uniform(15, 45))
    return at_level(samples, rng.uniform(-30, -16))


def in_a_poor_place(samples: Samples, noise: Samples, rng: np.random.Generator) -> Samples:
    """At times each: far from the microphone, with `noise`, and through a quick gain control."""
    if rng.random() < 0.4:
        samples = fx.in_room(samples, rng.uniform(0.3, 1), rng.uniform(0.4, 1.2), rng)
    if rng.random() < 0.5:
        samples = fx.mixed(samples, noise, rng.uniform(6, 22))
    return levelled(samples, rng) if rng.random() < 0.5 else samples


def levelled(samples: Samples, rng: np.random.Generator) -> Samples:
    """Through a quick gain control."""
    power = uniform_filter1d(np.square(samples), int(rng.uniform(0.02, 0.25) * fx.RATE))
    floor = fx.rms(samples) ** 2 * 10 ** rng.uniform(-3.5, -1.5)
    return samples * np.asarray((np.abs(power) + floor) ** -rng.uniform(0.25, 0.45), np.float32)


def at_a_low_bit_rate(samples: Samples, rng: np.random.Generator) -> Samples:
    coded = fx.coded(samples, *LOW_BIT_RATES[rng.integers(len(LOW_BIT_RATES))])
    return np.pad(coded, (0, max(0, len(samples) - len(coded))))[:len(samples)]


def on_air(samples: Samples, band: str, processed: bool, rng: np.random.Generator) -> Samples:
    """In one of the BANDS. If `processed`, through a station's compressors and a lossy codec."""
    length = len(samples)
    samples = fx.shaped(samples, *BANDS[band])
    if not processed:
        return samples
    samples = fx.filtered(samples, fx.radio_graph(rng.uniform(3, 10), rng.uniform(80, 400)))
    if band == "telephone":
        samples = fx.coded(samples, "wav", "-ar", 8000, "-c:a", "libgsm_ms")
    elif rng.random() < 0.5:
        samples = fx.coded(samples, "m4a", "-aac_coder", "fast", "-b:a", "24k")
    else:
        samples = fx.coded(samples, "mp3", "-compression_level", 7, "-b:a", "32k")
    return np.pad(samples, (0, max(0, length - len(samples))))[:length]
