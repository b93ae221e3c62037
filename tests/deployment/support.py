import re

from goulot.settings import Settings
from tests.support import ROOT

DOCKERFILE = (ROOT / "Dockerfile").read_text()
IMAGE_SETTINGS = dict(re.findall(r"(GOULOT_\w+)=(\S+)", DOCKERFILE))
SETTINGS = {f"GOULOT_{name.upper()}" for name in Settings.model_fields} | {
    "GOULOT_CACHE_DIR",  # The kernel cache reads these two by itself.
    "GOULOT_PORTABLE_KERNELS",
}


def as_keywords(variables):
    """For `serving`."""
    return {name.removeprefix("GOULOT_").lower(): value for name, value in variables.items()}
