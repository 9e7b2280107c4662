"""The type faces that the shipped models learn from, and how often each is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from lipikosh.errors import UsageError

# File name patterns and their shares. Faces like those of printed books weigh most. Hind Vadodara,
# Farsan, Mina, UNBangla, Carlito and Caladea are left out, so that benchmarks have unseen faces.
FAMILIES: dict[str, dict[str, float]] = {
    "gu": {
        "Rekha.ttf": 10,
        "aakar-medium.ttf": 8,
        "padmaa*.ttf": 5,
        "Kalapi.ttf": 8,
        "Lohit-Gujarati.ttf": 8,
        "Samyak-Gujarati.ttf": 5,
        "FreeSerif.ttf": 5,
        "Rasa-*.ttf": 10,
        "noto-serif-gujarati-gujarati-[2-9]00-*": 13,
        "NotoSansGujarati-[BLMR]*.ttf": 7,
        "NotoSansGujarati-*Condensed[BMS.]*": 3,
        "mukta-vaani-gujarati-*": 8,
        "anek-gujarati-gujarati-[3-8]00-*": 3,
        "baloo-bhai-2-gujarati-*": 3,
        "mogra-gujarati-*": 1,
        "shrikhand-gujarati-*": 1,
    },
    "bn": {
        "Kalpurush-Regular.ttf": 12,
        "AdorshoLipi-Regular.ttf": 8,
        "Ekushey_*.ttf": 28,
        "tiro-bangla-bengali-*": 8,
        "noto-serif-bengali-bengali-[3-9]00-*": 11,
        "NotoSansBengali-[BLMR]*.ttf": 6,
        "NotoSansBengali-*Condensed.ttf": 1,
        "Lohit-Bengali.ttf": 4,
        "Mukti*.ttf": 5,
        "LikhanNormal.ttf": 2,
        "JamrulNormal.ttf": 1,
        "Ani.ttf": 1,
        "FreeSerif.ttf": 1,
        "hind-siliguri-bengali-*": 4,
        "anek-bangla-bengali-[3-8]00-*": 3,
        "baloo-da-2-bengali-*": 3,
        "atma-bengali-*": 1,
        "galada-bengali-*": 1,
    },
    "en": {
        "LiberationSerif-Regular.ttf": 10,
        "LiberationSerif-[BI]*.ttf": 5,
        "LiberationSans-*.ttf": 9,
        "LiberationSansNarrow-*.ttf": 2,
        "LiberationMono-*.ttf": 1,
        "NimbusMonoPS-*.otf": 2,
        "C059-*.otf": 7,
        "P052-*.otf": 5,
        "URWBookman-*.otf": 3,
        "URWGothic-*.otf": 2,
        "OldStandard-*.ttf": 7,
        "EBGaramond12-[RI]*.otf": 6,
        "cmunr[mb].ttf": 3,
        "DejaVuS[ae]*.ttf": 3,
        "OpenSans-*.ttf": 4,
        "Roboto-[BLMR]*.ttf": 3,
        "libre-baskerville-latin-[47]00-*": 4,
        "playfair-display-latin-[47]00-*": 2,
        "oswald-latin-[3-7]00-*": 2,
        "anton-latin-*": 1,
        "lobster-latin-*": 0.5,
    },
}


@dataclass(frozen=True, slots=True)
class FontFile:
    path: Path
    share: float


def find_fonts(language: str, folders: Sequence[Path]) -> list[FontFile]:
    """Every listed face of a language, from below the folders. All must be there."""
    files = {path.name: path for folder in folders for path in sorted(folder.rglob("*.[ot]tf"))}
    found = []
    for pattern, share in FAMILIES[language].items():
        names = sorted(name for name in files if fnmatch(name, pattern))
        if not names:
            places = ", ".join(map(str, folders))
            raise UsageError(f"no font named {pattern} in {places}. See docs/training.md.")
        found += [FontFile(files[name], share / len(names)) for name in names]
    return found
