"""How much one file or page may cost. The defaults are above what archives really bring."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limits:
    max_pixels: int = 250_000_000
    max_bytes: int = 4 * 1024**3
    max_pages: int = 20_000
    max_seconds: float = 600
