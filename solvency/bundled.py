"""Where the configuration, the templates and the sample are, in a wheel or in a checkout."""

from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

CONFIGS = _ROOT / "configs"
TEMPLATES = _ROOT / "templates"
SAMPLE = _ROOT / "sample_portfolios" / "six_lines"


def read_config(path: Path) -> Any:
    """One of our own YAML files. The C parser, where there is one, is ten times as fast."""
    import yaml

    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
