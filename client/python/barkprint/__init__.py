"""Identifies audio and reads the play log, through a Barkprint server."""

from barkprint.client import Client, Filter
from barkprint.connection import Error
from barkprint.sound import Pcm, Sound

__all__ = ["Client", "Error", "Filter", "Pcm", "Sound"]
