"""The effective modulus of an angle or a tee whose free leg is compressed, in closed form."""

import math


def free_leg_modulus(flange, leg, plies=1, t=1.2, yielding=2300, modulus=2.1e6):
    """In mm³, from the mid-lines' widths in mm. The leg keeps only the part next to the flange."""
    centre = plies * leg**2 / 2 / (flange + plies * leg)
    compressed = leg - 0.1 * centre
    psi = -0.1 * centre / compressed
    buckling = 0.57 - 0.21 * psi + 0.07 * psi**2
    slenderness = leg / t * math.sqrt(yielding / (0.904 * buckling * modulus))
    kept = leg - (1 - (slenderness - 0.188) / slenderness**2) * compressed
    width = flange + plies * kept
    centre = plies * kept**2 / 2 / width
    return t * (plies * kept**3 / 3 - width * centre**2) / (kept - centre)
