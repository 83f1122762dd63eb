"""Seeded random walls for the method `facade`, and a project's text for them."""

import json
from types import SimpleNamespace as Row

from methods.facade_reference import SI, row, table

UNITS = {
    "m": "h d d_along z_top",
    "mm": "B L a s_fix s_hang L_max L_rail a_rail standoff d_rivet gap c_edge h_base t_pad b_ice x1 y1 "
    "x2 y2 t t_bracket h_heel b_heel reach e_w e_2 e_3 e_4 e_5 s_anchor d_washer slot u_allow t_ext "
    "l_ext z_joint h_ef s_min d_nom l_f c_min h_min c_cr_sp",
    "kPa": "g_clad w_clad_u w_0",
    "kN": "N_fix_u V_fix_u N_cross_u N_rn N_anchor_u V_anchor_u N_test N_ns N_np V_ns",
    "N*m": "M_ns",
    "K": "DeltaT",
    "kg/m^3": "rho_wall rho_min",
    "kgf/m": "g_guide",
    "cm^2": "A A_web A_bracket A_ext",
    "cm^3": "W W_face W_back W_y W_strong W_weak W_heel",
    "cm^4": "J J_ef J_y J_xy J_weak",
}
UNIT_OF = {name: unit for unit, names in UNITS.items() for name in names.split()}


def _typed(name, value):
    if isinstance(value, Row):
        value = next(iter(vars(value).values()))
    elif unit := UNIT_OF.get(name):
        value = f"{value / SI[unit]:.12g} {unit}"
    return f"{name} = {json.dumps(value)}"


def _lines(values):
    return [_typed(name, value) for name, value in values.items() if value is not None]


def project_text(walls):
    """A project with a case for each wall, and the rows that they add to the catalogues."""
    lines, own = ['method = "facade"', 'language = "en"'], {}
    for number, wall in enumerate(walls):
        tables = {
            "bands": [{"z_top": z} for z in wall.get("bands", [])],
            "tests": [{"N_test": n} for n in wall.get("tests", [])],
            "elements": wall.get("elements", []),
        }
        lines += ["[[case]]", f'name = "{number}"']
        lines += _lines({name: value for name, value in wall.items() if name not in tables})
        for name, rows in tables.items():
            lines += [line for r in rows for line in (f"[[case.rows.{name}]]", *_lines(r))]
        own |= {id(v): v for v in wall.values() if isinstance(v, Row) and not v.example}
    for found in own.values():
        lines += [f"[[rows.{next(iter(vars(found)))}s]]", *_lines(vars(found))]
    return "\n".join(lines)


def own_row(name, key, **changes):
    """A project's own row: a built-in one, changed."""
    cells = vars(row(name, key)) | {"name": None, "example": None} | changes
    return Row(**cells | {name[:-1]: changes.get(name[:-1], f"own-{key}")})


def walls_of(*points, t, edges):
    """The elements between pairs of points in millimetres."""
    return [
        {
            "x1": a[0] / 1e3,
            "y1": a[1] / 1e3,
            "x2": b[0] / 1e3,
            "y2": b[1] / 1e3,
            "t": t / 1e3,
            "edge": edge,
        }
        for (a, b), edge in zip(points, edges.split(), strict=True)
    ]


def _outline(rng):
    t = rng.choice([0.7, 1.0, 1.2, 2.0])
    b, h, c = rng.randint(25, 40), rng.randint(25, 41), rng.randint(8, 12)
    flange, web = ((0, 0), (b, 0)), ((0, 0), (0, -h))
    back, lips = ((0, -h), (b, -h)), [((b, 0), (b, -c)), ((b, -h), (b, c - h))]
    slopes = [((0, 0), (-c, -h)), ((b, 0), (b + c, -h))]
    brims = [((-c, -h), (-c - 20, -h)), ((b + c, -h), (b + c + 20, -h))]
    points, edges = rng.choice(
        [
            ([flange, web], "free free"),
            ([flange, ((0, 0), (-b, 0)), web], "free free free"),
            ([flange, web, back, *lips], "lipped held lipped lip lip"),
            ([flange, web, back, ((b, 0), (b, -h))], "held held held held"),
            ([flange, *slopes, *brims], "held held held free free"),
        ]
    )
    return walls_of(*points, t=t, edges=edges)


def _part(rng, name, keys, blanks, **changes):
    """An example's row, or an own one with another material and some cells left empty."""
    key = rng.choice(keys)
    if rng.random() < 0.3:
        return row(name, key)
    changes |= {blank: None for blank in blanks.split() if rng.random() < 0.15}
    changes |= {"material": rng.choice(table("materials")).material} if name != "anchors" else {}
    return own_row(name, key, **changes, **{name[:-1]: f"own-{rng.getrandbits(32)}"})


def _brackets(rng):
    def bracket(keys):
        changes = {"ribbed": rng.random() < 0.5, "e_w": rng.choice([0, 0.004, 0.012]), "slot": 0.02}
        return _part(rng, "brackets", keys, "J_weak d_washer slot u_allow", **changes)

    def extender(is_nested):
        key = "example-ext"
        if is_nested:
            return own_row("extenders", key, nested=True, extender=f"own-{rng.getrandbits(32)}")
        return _part(rng, "extenders", [key], "J_weak")

    is_flat = rng.random() < 0.3
    keys = ["example-flat"] if is_flat else ["example-90", "example-220"]
    found = {"bracket": bracket(keys), "standoff": rng.randint(60, 180) / 1e3}
    for name in ("extender", "extender_support"):
        found[name] = extender(is_flat or rng.random() < 0.3) if rng.random() < 0.35 else None
    return found | {"bracket_support": bracket(keys) if rng.random() < 0.6 else None}


def _anchor(rng):
    source, base = rng.choice(["given", "tests", "sp513"]), rng.choice(["concrete", "aerated"])
    keys = ["example-M10"] if source == "sp513" else ["example-M10", "example-plastic"]
    changes = {"gamma_Nc": rng.choice([1, 1.2]), "gamma_Vc": rng.choice([1, 1.4])}
    found = {"anchor_by": source, "anchor": _part(rng, "anchors", keys, "s_min", **changes)}
    if source == "sp513":
        found |= {"concrete": rng.choice(table("concretes")).concrete, "base": "concrete"}
        found |= {"c_edge": rng.choice([0.06, 0.1, 0.3]), "h_base": rng.choice([0.1, 0.2, 1])}
        return found | {"t_pad": rng.choice([0, 0.005, 0.02])}
    found |= {"base": base, "V_anchor_u": rng.choice([None, 1000, 3000, 3000])}
    found |= {"rho_wall": rng.choice([500, 600, 1800])} if base != "concrete" else {}
    if source == "given":
        return found | {"N_anchor_u": rng.choice([None, 1500, 3000, 5000])}
    tests = [rng.randint(11_000, 14_000) for _ in range(rng.choice([6, 15, 18]))]
    return found | {"tests": [*tests, 20_000], "m_test": rng.choice([5, 6.5])}


def _frame(rng):
    found = {"B": rng.choice([0.4, 0.6, 0.9]), "L": rng.choice([1.2, 2.4, 3.0, 3.6])}
    found |= {"a": rng.choice([0, 0.03, 0.08, 0.15, 0.3]), "spans": rng.choice([None] * 4 + [1, 3])}
    found |= {"n_ends": rng.choice([1, 2])} if found["a"] < 0.1 and rng.random() < 0.5 else {}
    effective = "J_ef W_face W_back"
    if rng.random() < 0.4:
        found |= {"section": "outline", "elements": _outline(rng)}
        found |= {"material": rng.choice(table("materials")).material}
    else:
        found["profile"] = _part(rng, "profiles", ["example-T", "example-hat"], effective)
    if rng.random() < 0.65:
        return found | {"weight": rng.choice(["one", "one", "each"])}
    found |= {"layout": "crossed", "rail": _part(rng, "profiles", ["example-angle"], effective)}
    found |= {"L_rail": rng.choice([2.0, 3.0]), "a_rail": rng.choice([0.05, 0.2])}
    found |= {"spans": rng.randint(1, 5), "spans_rail": rng.choice([None, None, 4])}
    return found | {"N_cross_u": rng.choice([None, 900, 900]), "n_cross": rng.choice([2, 4])}


def random_wall(rng):
    """A wall that takes any branch of the method, and is never refused."""
    height = rng.choice([4, 9, 18, 37.5, 60, 100])
    wall = {
        "wind_region": rng.choice(["Ia", "I", "II", "III", "V"]),
        "terrain": rng.choice("ABC"),
        "ice_region": rng.choice(["I", "II", "III", "V"]),
        "h": height,
        "d": rng.choice([6, 18, 30, 70]),
        "d_along": rng.choice([8, 16, 24]),
        "responsibility": rng.choice(["KS-1", "KS-2", "KS-3"]),
        "cladding": rng.choice(table("claddings")).cladding,
        "g_clad": rng.randint(50, 500),
    }
    sometimes = {
        "bands": [height / 4, height / 2, 0.8 * height, height],
        "wind_law": "power",
        "gamma_n": 1.15,
        "w_0": 650,
        "b_ice": 0.022,
        "mu_2": 0.8,
        "gamma_clad": 1.25,
        "spans_clad": rng.randint(1, 7),
        "s_hang": 0.7,
        "L_max": 0.9,
        "gamma_c": 0.8,
        "gamma_t": 1,
        "mu_arm": 1.3,
        "fastener": "screw",
        "d_rivet": 0.0048,
        "DeltaT": 100,
        "gap": 0.006,
    }
    mostly = {"s_fix": rng.choice([0.3, 0.45, 0.6]), "w_clad_u": 4000, "N_fix_u": 2000}
    mostly |= {"V_fix_u": 900, "restrained": rng.random() < 0.9, "N_rn": 3000}
    for share, inputs in ((0.3, sometimes), (0.75, mostly)):
        wall |= {name: value for name, value in inputs.items() if rng.random() < share}
    wall |= _frame(rng) | _brackets(rng) | _anchor(rng)
    return {name: value for name, value in wall.items() if value is not None}
