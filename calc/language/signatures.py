"""The parts of a beam and of a drawing, with what each takes."""

import re
from dataclasses import dataclass, field

# The units of each accepted list of arguments.
BEAM_PARTS: dict[str, tuple[tuple[str, ...], ...]] = {
    "length": (("m",),),
    "stiffness": (("kN*m^2",),),
    "pin": (("m",),),
    "clamp": (("m",),),
    "spring": (("m", "kN/m"),),
    "hinge": (("m",),),
    "load": (("kN/m",), ("kN/m", "m", "m"), ("kN/m", "kN/m", "m", "m")),
    "force": (("kN", "m"),),
    "couple": (("kN*m", "m"),),
}
BEAM_PROPERTIES = ("length", "stiffness")  # the parts of which a beam has one
# The unit of a result, then that of its argument.
BEAM_RESULTS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("M_max", "M_sup", "M_span", "M_sag", "M_hog"), ("kN*m",)),
    **dict.fromkeys(("Q_max", "R_max"), ("kN",)),
    **dict.fromkeys(("f_max", "f_span", "x_M", "x_Q", "x_f", "x_sag", "x_hog"), ("mm",)),
    **dict.fromkeys(("M", "M_left"), ("kN*m", "m")),
    **dict.fromkeys(("Q", "Q_left"), ("kN", "m")),
    "f": ("mm", "m"),
    **dict.fromkeys(("phi", "phi_left"), ("rad", "m")),
    "R": ("kN", ""),
}
NEED_STIFFNESS = ("spring", "f", "f_max", "f_span", "phi", "phi_left")  # parts and results


@dataclass(frozen=True)
class Shape:
    """A drawing's part: its least and most points, its values, and its options."""

    points: tuple[int, int]
    values: tuple[str, ...] = ()  # "number" or "label"; a label may be left out
    options: dict[str, tuple[str, ...]] = field(default_factory=dict)  # () takes a number


_FILL: dict[str, tuple[str, ...]] = {"fill": ("none", "white", "shade", "hatch", "solid")}
_STYLE: dict[str, tuple[str, ...]] = {"style": ("thick", "thin", "dashed", "axis")}
DRAWING_PARTS = {
    "view": Shape((0, 0), ("label",)),
    "line": Shape((2, 1000), (), _STYLE),
    "shape": Shape((2, 1000), (), _FILL | _STYLE),
    "circle": Shape((1, 1), ("number",), _FILL | _STYLE),
    "curve": Shape((1, 1), (), {"base": (), **_STYLE}),
    "dim": Shape((2, 2), ("label",), {"offset": (), "along": ("x", "y")}),
    "force": Shape((1, 1), ("number", "label"), {"point": ("tail", "head")}),
    "load": Shape((2, 2), ("label",)),
    "moment": Shape((1, 1), ("label",), {"turn": ("cw", "ccw")}),
    "support": Shape((1, 1), (), {"angle": (), "kind": ("pin", "roller", "clamp")}),
    "text": Shape((1, 1), ("label",), {"angle": (), "leader": ()}),
}
CURVE_PARAMETER = "u"
NAME_IN_LABEL = re.compile(r"\{(\w+(?:\.\w+)*)\}")  # in a drawing's text, or in a sweep's grid
SWEEP_MEASURES = ("verdict", "utilisation")  # what a sweep can show besides the method's names
NAMING_OPTIONS = {"case", "flag", "show", "rows", "columns", "total", "listed"}  # that list names
