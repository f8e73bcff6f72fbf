"""Keys that ask for what the model lacks, so that no look-alike key is offered in their place."""

import difflib
import re

# What is missing, the words that ask for it anywhere in a key, and what can be done instead.
_BY_WORD = {
    "A fastener": (
        "rivet riveted fastener bolt bolted countersink",
        "Patch and stringers are held by their bonds alone. A pin in a hole is a bearing_stress.",
    ),
    "A pin's fit in its hole": ("interference clearance", "A pin is a pressure on the bore."),
    "A broken stringer": ("broken severed", "Each stringer stays whole."),
    "A blend-out": ("blend blendout grindout", "The plate has one thickness."),
    "Friction between the crack's faces": ("friction", "Contact is: see analysis.contact."),
    "The environment": ("corrosion humidity moisture frequency creep", ""),
    "Damage within the patch": ("delamination", ""),
    "Plasticity of the plate or the patch": (
        "plastic plasticity hardening",
        "Only a bond can yield: see adhesive.material.shear_yield.",
    ),
    "A crack that twists or branches": ("twist twisting branch branching", ""),
}

# The same, for whole keys. A key with no table holds for any table; "case" is the top level.
_BY_KEY = {
    "Torsion": ("load.torsion load.torque", "Shear in the plate's plane is load.shear_stress."),
    "A stop-drilled tip": ("stop_drill stop_drilled stopdrill stop_hole stop_drill_radius", ""),
    "A cracked stringer": ("stringers.cracked stringers.crack", "Each stringer stays whole."),
    "A stringer that ends on the plate, or runs across the load": (
        "stringers.y stringers.length stringers.angle",
        "Each runs along y for the plate's whole length.",
    ),
    "A disbond under a stringer": ("stringers.disbond stringers.bond.disbond", ""),
    "A day with its own plate or patch": (
        "assessment.cases.plate assessment.cases.patch",
        "A load case may change the adhesive, the temperature and each allowable.",
    ),
}

# What is modelled under another name than these words.
_BY_ANOTHER_NAME = {
    "pressure hoop curvature curved cylinder fuselage": (
        "A pressurised cylinder has a plate.radius, and its hoop stress is load.max_stress."
    ),
    "pin bypass": (
        "A pin's load is load.bearing_stress in a crack's own hole, or a bearing_stress in "
        "[[holes]]. load.max_stress is then the bypass stress."
    ),
    "stiffener frame rib spar strap": "Give each stiffener under its own heading [[stringers]].",
    "residual prestress peening coldwork weld": (
        "A stress that is locked into the plate is plate.residual_stress, a table of x and stress. "
        "That from curing comes from load.temperature_change."
    ),
    "adhesive.material.yield_strength adhesive.material.yield_stress": (
        "An adhesive yields at adhesive.material.shear_yield, which is its strength in shear."
    ),
    "assessment.cases.max_stress assessment.cases.limit_stress assessment.cases.load": (
        "A load case's remote stress is its key stress."
    ),
    "design.plies design.ply_count": 'The plies are design.n = [4, 16], with layup = "[0_n]".',
    "blanket heater": "A heat blanket is load.local_cure = { radius = , rise = }.",
    "load.shear load.tau": "Shear in the plate's plane is load.shear_stress.",
    "crack.orientation crack.inclination crack.slant": "A through crack is turned by its angle.",
    "kink turning": 'A through crack turns by itself, unless analysis.path is "straight".',
    "crack.offset crack.position": "A crack is placed by its x and y.",
    "patch.radius patch.diameter": (
        'A round patch has patch.shape = "ellipse", and its diameter as width and length.'
    ),
}

_MISSPELT = 0.88
"""The likeness, from 0 to 1, above which a word is taken for a misspelling of another."""


def not_modelled(table: str, name: str) -> str | None:
    """The message for an unknown key of a table, if it asks for something that has no key."""
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", name[:100]).lower())
    for things, typed in ((_BY_KEY, ["_".join(words)]), (_BY_WORD, words)):
        for thing, (keys, advice) in things.items():
            parts = (key.rpartition(".") for key in keys.split())
            names = [last for place, _, last in parts if place in ("", table or "case")]
            if any(difflib.get_close_matches(word, names, 1, _MISSPELT) for word in typed) or (
                things is _BY_WORD and any(word.removesuffix("s") in names for word in typed)
            ):
                return f"{thing} is not modelled. Remove the key. {advice}".strip()
    singular = {word.removesuffix("s") for word in words} | {f"{table}.{name}"}
    return next(
        (how for names, how in _BY_ANOTHER_NAME.items() if singular & {*names.split()}), None
    )
