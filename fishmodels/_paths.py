"""Where the pages, assets and data are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent
ASSETS = ROOT / "assets"
DATA = ROOT / "data"
PAGES = ROOT / "pages"
