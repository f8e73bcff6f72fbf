"""The commented case files that `fcg3d new` prints."""

from importlib import resources

from fracture.core.errors import InputError

DEFAULT = "patched"
NAMES = (
    *(DEFAULT, "bare", "edge", "hole", "surface", "corner", "hole-corner"),
    *("repair", "fuselage", "fastener", "slant"),
)
_OTHER_NAMES = dict.fromkeys(("paper", "centre", "center", "patched-plate-6mm"), DEFAULT)


def example(name: str) -> str:
    """Return the text of the example called `name`."""
    word = name.strip().lower().replace("_", "-").removesuffix(".toml")
    word = _OTHER_NAMES.get(word, word)
    if word not in NAMES:
        raise InputError(
            f'There is no example "{name}". Choose from {", ".join(NAMES)}. '
            "To save one: fcg3d new EXAMPLE > case.toml"
        )
    return resources.files(__name__).joinpath(f"{word}.toml").read_text(encoding="utf-8")
