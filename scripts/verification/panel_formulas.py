"""Closed forms for cracks in panels: K in MPa sqrt(m), from MPa and mm."""

import math

from scipy.special import ellipe, ellipk


def collinear(stress: float, p: float, q: float) -> tuple[float, float]:
    """At the outer and the inner tips of two cracks on p <= |x| <= q in an infinite sheet.

    Source: Erdogan's exact solution.
    """
    k_squared = 1 - (p / q) ** 2
    c_squared = q**2 * ellipe(k_squared) / ellipk(k_squared)
    outer = math.sqrt(math.pi * q / 1000) * (1 - c_squared / q**2) / math.sqrt(k_squared)
    inner = math.sqrt(math.pi * p / 1000) * (c_squared / p**2 - 1) / math.sqrt((q / p) ** 2 - 1)
    return stress * outer, stress * inner


def pin_loaded(bearing_stress: float, a: float, radius: float, width: float) -> float:
    """One crack at a pin-loaded hole in a strip, with no bypass load.

    Source: the fits of the US Air Force's damage tolerance handbook, good to about 5 %.
    """
    L = radius / (radius + a)
    remote = 0.7071 + 0.7548 * L + 0.3415 * L**2 + 0.642 * L**3 + 0.9196 * L**4
    pin = 0.078 * L + 0.7588 * L**2 - 0.4293 * L**3 + 0.0644 * L**4 + 0.651 * L**5
    secant = 1 / math.cos(math.pi / 2 * (2 * radius + a) / (width - a))
    return bearing_stress * math.sqrt(math.pi * a / 1000 * secant) * (remote * radius / width + pin)


def short_at_pin(bearing_stress: float, a: float, radius: float, width: float) -> float:
    """The limit of a short crack at a hole with a cosine pressure, in a wide strip.

    At the bore's side, such a pressure gives a hoop stress of twice its mean round the bore,
    8 / pi^2 of the bearing stress. Half the reaction counts as a remote stress, with Kirsch's
    factor of 3. An edge crack's factor is 1.1215.
    """
    hoop_stress = bearing_stress * (8 / math.pi**2 + 3 * radius / width)
    return 1.1215 * hoop_stress * math.sqrt(math.pi * a / 1000)


def bulging(stress: float, a: float, radius: float, thickness: float) -> float:
    """The plane-stress K of an axial crack in a pressurised cylinder, in linear theory.

    Source: the usual two-term fit to Folias's factor.
    """
    x = a**2 / (radius * thickness)
    return stress * math.sqrt(math.pi * a / 1000 * (1 + 1.255 * x - 0.0135 * x**2))


def penny_in_shear(shear: float, a: float, nu: float) -> tuple[float, float]:
    """The greatest K_II and K_III of a circular crack in an infinite body.

    They go as the cosine and the sine of the angle from the shear's direction.

    Source: Tada, Paris and Irwin (2000), as quoted in Code_Aster's validation case V6.04.159.
    """
    K_II = 4 / (math.pi * (2 - nu)) * shear * math.sqrt(math.pi * a / 1000)
    return K_II, (1 - nu) * K_II
