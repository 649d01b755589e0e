"""One year's figures for ages 15-49, from the bytes of a Spectrum file. docs/spectrum.md describes the format."""

from .bounds import ASSUMED_RATIOS
from .estimates import Estimates, read_spectrum

__all__ = ["ASSUMED_RATIOS", "Estimates", "read_spectrum"]
