"""Where the grammar and the bundled models are."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["grammar", "models"]) -> Path:
    """The folder inside an installed package, or at the top of a checkout."""
    package = Path(__file__).parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
