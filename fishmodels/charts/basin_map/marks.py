"""What a map is drawn from, in pixels. The interactive map and the SVG both draw these."""

from dataclasses import dataclass

from fishmodels._arrays import Floats

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
INK, PAPER = "#22303c", "#ffffff"


@dataclass(frozen=True)
class Tip:
    """What pointing at a mark says, and the reach that clicking it selects."""

    title: str
    lines: tuple[str, ...] = ()
    reach: str = ""


@dataclass(frozen=True)
class Area:
    ring: Floats
    colour: str  # "#rrggbb", or "#rrggbbaa"
    tip: Tip | None = None


@dataclass(frozen=True)
class Line:
    points: Floats
    colour: str
    width: float
    tip: Tip | None = None


@dataclass(frozen=True)
class Dot:
    at: Floats
    colour: str
    radius: float
    edge: str = PAPER
    tip: Tip | None = None


@dataclass(frozen=True)
class Text:
    """Centred on `at`. With an `edge` it sits in a box of that colour, filled with `fill`."""

    at: Floats
    words: str
    colour: str
    size: float
    style: str = "normal"  # or "bold" or "italic"
    angle: float = 0  # degrees, clockwise
    edge: str | None = None
    fill: str = PAPER
    tip: Tip | None = None


Mark = Area | Line | Dot | Text
BOX_PADDING = (5, 3)


def text_size(words: str, size: float, bold: bool = False) -> tuple[float, float]:
    """Near enough to Helvetica's widths to keep labels apart."""

    def ems(letter: str) -> float:
        if letter in " .,:'iljtfrI()-*":
            return 0.3
        return 0.86 if letter in "mwMW%" else 0.7 if letter.isupper() else 0.56

    lines = words.split("\n")
    width = max(sum(map(ems, line)) for line in lines) * size
    return width * (1.07 if bold else 1), 1.15 * size * len(lines)
