"""The method `facade` in plain Python, one wall at a time, sharing only its CSV tables with the product.

Everything is in SI. A wall is a dict of inputs, whose catalogue entries are whole rows. None stands
for a value that isn't known, and makes a check open.
"""

import csv
from functools import cache
from math import floor, hypot, inf, pi, sqrt
from statistics import mean, stdev
from types import SimpleNamespace as Row

import numpy as np
from support import ROOT

G = 9.81
SI = {"": 1, "m": 1, "mm": 1e-3, "cm^2": 1e-4, "cm^3": 1e-6, "cm^4": 1e-8, "kPa": 1e3, "MPa": 1e6}
SI |= {"kN": 1e3, "N*m": 1, "kgf/m": 9.80665, "1/K": 1, "K": 1, "kg/m^3": 1, "1/m^2": 1}
SI |= {"kN/m": 1e3, "N/m": 1, "Hz": 1}
DEFAULTS = {
    **dict.fromkeys(["s_fix", "s_hang", "w_clad_u", "N_fix_u", "V_fix_u", "L_max", "restrained"]),
    **dict.fromkeys(["spans", "spans_rail", "n_ends", "N_cross_u", "N_rn", "bands", "gamma_n"]),
    **dict.fromkeys(["extender", "bracket_support", "extender_support", "N_anchor_u"]),
    **dict.fromkeys(["V_anchor_u", "w_0", "b_ice", "gamma_clad"]),
    "wind_law": "table",
    "mu_2": 0.6,
    "spans_clad": 2,
    "layout": "direct",
    "a": 0.15,
    "weight": "one",
    "section": "catalogue",
    "gamma_c": 0.9,
    "gamma_t": 0.9,
    "a_rail": 0.15,
    "n_cross": 2,
    "mu_arm": 2,
    "fastener": "rivet",
    "d_rivet": 0.004,
    "DeltaT": 80,
    "gap": 0.01,
    "rho_min": 600,
    "t_pad": 0.005,
}
NOT_PICKING = ("local", "guide_stability", "cross_joint", "spacing", "setting", "test_count")
NOT_PICKING += ("wall_density", "thermal", "cladding", "fixing")


@cache
def table(name):
    """The rows of a table of `facade` or `common`."""
    own = ROOT / "report_src/facade/tables" / f"{name}.csv"
    path = own if own.exists() else ROOT / "report_src/common/tables" / f"{name}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return [Row(**dict(map(_cell, line.items()))) for line in csv.DictReader(file)]


def _cell(pair):
    (name, _, unit), text = pair[0].partition(" ["), pair[1]
    try:
        return name, float(text) * SI[unit.rstrip("]")]
    except ValueError:
        return name, {"": None, "true": True, "false": False}.get(text, text)


def row(name, key):
    """The row whose first cell is the key."""
    return next(r for r in table(name) if next(iter(vars(r).values())) == key)


def interpolated(rows, column, height):
    return float(np.interp(height, [r.z_e for r in rows], [getattr(r, column) for r in rows]))


def ratio(demand, capacity):
    return None if demand is None or capacity is None else demand / capacity


# The section


def outline(elements, material):
    """A profile's row, from its walls."""
    walls = [Row(**e, b=hypot(e["x2"] - e["x1"], e["y2"] - e["y1"])) for e in elements]
    m = row("materials", material)
    for e in walls:
        e.skin = e.t * abs(e.x2 - e.x1) / (2 * e.b)
    area = sum(e.t * e.b for e in walls)
    y_c = sum(e.t * e.b * (e.y1 + e.y2) / 2 for e in walls) / area
    j = sum(e.t * e.b * (e.y1**2 + e.y1 * e.y2 + e.y2**2) / 3 for e in walls) - area * y_c**2
    w = j / max(max(abs(e.y1 - y_c), abs(e.y2 - y_c)) + e.skin for e in walls)
    (j_1, w_face), (j_2, w_back) = (_effective(walls, m, y_c, s) for s in (1, -1))
    return Row(
        material=material,
        t=min(e.t for e in walls),
        g_guide=area * m.rho * G,
        A=area,
        A_web=sum(e.t * abs(e.y2 - e.y1) for e in walls if e.edge != "lip"),
        J=j,
        W=w,
        J_ef=min(j, j_1, j_2),
        W_face=min(w, w_face),
        W_back=min(w, w_back),
    )


def _distortion(walls, m):
    if not any(e.edge == "lip" for e in walls):
        return 1
    t, b_f = min(e.t for e in walls), max(e.b for e in walls if e.edge == "lipped")
    c = min(0.47 * t * sqrt(m.E / m.R_yn), *(e.b for e in walls if e.edge == "lip"))
    area = t * (b_f / 2 + c)
    j = t * c**3 / 3 - (t * c**2 / 2) ** 2 / area
    k = m.E * t**3 / (3.64 * b_f**2 * (1.5 * max(e.b for e in walls) + b_f))
    slender = sqrt(m.R_yn * area / (2 * sqrt(k * m.E * j)))
    return 1 if slender <= 0.65 else 1.47 - 0.723 * slender if slender <= 1.38 else 0.66 / slender


def _strip(e, m, u_a, u_b, u_0, tip):
    """Where a wall's lost strip starts, and its width, as shares of the wall's."""
    if u_a <= u_0 + 1e-15:
        return 0, 0
    out, psi = e.edge in ("free", "lip"), max((u_b - u_0) / (u_a - u_0), -1)
    if tip:
        k = 0.57 - 0.21 * psi + 0.07 * psi**2
    elif out:
        k = 0.578 / (psi + 0.34) if psi >= 0 else 1.7 - 5 * psi + 17.1 * psi**2
    else:
        k = 16 / (sqrt((1 + psi) ** 2 + 0.112 * (1 - psi) ** 2) + 1 + psi)
    slender = (1.15 if m.metal == "aluminium" else 1) * e.b / e.t * sqrt(m.R_yn / 0.904 / k / m.E)
    limit, shift = (0.748, 0.188) if out else (0.673, 0.055 * (3 + psi))
    rho = 1 if slender <= limit else min(1, (slender - shift) / slender**2)
    share = (u_a - u_0) / (u_a - min(u_b, u_0))
    return rho * share * (0 if tip else 1 if out else 2 / (5 - max(psi, 0))), (1 - rho) * share


def _effective(walls, m, y_c, s):
    """J and W of the pieces that are left, each taken as a straight bar."""
    chi, least = _distortion(walls, m), min(s * (y - y_c) for e in walls for y in (e.y1, e.y2))
    pieces, fibres = [], []
    for e in walls:
        u_b, u_a = sorted([s * (e.y1 - y_c), s * (e.y2 - y_c)])
        tip = e.edge in ("free", "lip") and s * e.y2 >= s * e.y1
        u_0 = (0.9 if tip else 1 / 3) * least
        start, lost = _strip(e, m, u_a, u_b, u_0, tip)
        thinned = {"lip": chi, "lipped": 0.3 + 0.7 * chi}.get(e.edge, 1)
        t = e.t * (1 if s * (e.y2 - y_c) <= u_0 else thinned)
        u_p, u_q = (u_a + (u_b - u_a) * k for k in (start, start + lost))
        pieces += [(t * e.b * start, u_a, u_p), (t * e.b * (1 - start - lost), u_q, u_b)]
        fibres += [(u_q if tip else u_a, e.skin), (u_b, e.skin)]
    u_e = sum(a * (p + q) / 2 for a, p, q in pieces) / sum(a for a, _, _ in pieces)
    j = sum(a * (((p + q) / 2 - u_e) ** 2 + (p - q) ** 2 / 12) for a, p, q in pieces)
    return j, j / max(abs(u - u_e) + skin for u, skin in fibres)


# Beams, by Macaulay's brackets, of unit length and stiffness


def _beam(pins, q, places, forces):
    def bracket(x, at, power):
        return np.maximum(x[:, None] - at, 0) ** power

    n, places, forces = len(pins), np.array(places), np.array(forces)
    matrix = np.zeros((n + 2, n + 2))
    matrix[:n] = np.column_stack([-bracket(pins, pins, 3) / 6, np.ones(n), pins])
    matrix[n, :n], matrix[n + 1, :n] = 1, pins
    loads = bracket(pins, places, 3) @ forces / 6 + q * pins**4 / 24
    totals = [q + forces.sum(), q / 2 + forces @ places]
    *reactions, f_0, turn = np.linalg.solve(matrix, [*-loads, *totals])
    inner = np.linspace(pins[0], pins[-1], 80 * (n - 1) + 1)
    peaks = np.clip(np.cumsum(reactions) / q, 0, 1) if q else []
    x = np.concatenate([pins, places, peaks])
    moments = bracket(x, pins, 1) @ reactions - bracket(x, places, 1) @ forces - q * x**2 / 2
    x = np.concatenate([[0, 1], inner])
    f = (bracket(x, places, 3) @ forces - bracket(x, pins, 3) @ reactions) / 6
    f += q * x**4 / 24 + f_0 + turn * x
    r = np.abs(reactions)
    x = np.concatenate([pins, places])
    x = np.clip(np.concatenate([x - 1e-9, x + 1e-9]), 1e-9, 1 - 1e-9)[:, None]
    shears = (x > pins) @ reactions - (x > places) @ forces - q * x[:, 0]
    extremes = moments.max(), -moments.min(), r.max(), max(r[0], r[-1]), abs(shears).max()
    return *extremes, abs(f[2:]).max(), f[:2].max()


@cache
def envelope(length, overhang, spans, step, is_rail):
    """The greatest results under a unit load, or a rail's unit forces, for a unit stiffness."""
    pins = np.linspace(overhang, length - overhang, spans + 1) / length
    found = [] if is_rail else [_beam(pins, 1, [], [])]
    for shift in range(16 if step else 0):
        s, count = step / length, floor(length / step - shift / 16 + 1e-9) + 1
        places = [min(1, (j + shift / 16) * s) for j in range(count)]
        forces = [1 if is_rail else min(1, x + s / 2) - max(0, x - s / 2) for x in places]
        found.append(_beam(pins, 0, places, forces))
    scales = length ** (np.array([1, 1, 0, 0, 0, 3, 3]) + (not is_rail))
    return (np.maximum(np.max(found, axis=0), 0) * scales).tolist()


# One band and zone of a wall


def completed(inputs):
    """The wall with its defaults."""
    p = Row(**DEFAULTS | inputs)
    p.crossed, p.d_max = p.layout == "crossed", max(p.d, p.d_along)
    p.weight = "each" if p.crossed else p.weight
    p.n_ends = p.n_ends or (2 if p.a < 0.05 else 1)
    p.gamma_n = p.gamma_n or row("responsibility", p.responsibility).gamma_n
    p.guide = p.profile if p.section == "catalogue" else outline(p.elements, p.material)
    own = [p.d_max] * (p.h > 2 * p.d_max) + [p.h - p.d_max] * (p.h > p.d_max) + [p.h]
    p.bands = p.bands or own
    p.parts = {"bearing": (p.bracket, p.extender)}
    if p.weight == "one":
        p.parts["support"] = (p.bracket_support or p.bracket, p.extender_support or p.extender)
    return p


def _loads(p, v, z_top, zone, combination):
    v.z_top, v.z_e = z_top, p.h if z_top > p.h - p.d_max + 1e-9 else max(z_top, p.d_max)
    heights = [r for r in table("wind_height") if r.terrain == p.terrain]
    v.k_z, v.zeta = (interpolated(heights, name, v.z_e) for name in ("k_z", "zeta"))
    if p.wind_law == "power" and v.z_e >= 10:
        law = row("power_law", p.terrain)
        v.k_z = law.k_10 * (v.z_e / 10) ** (2 * law.alpha)
        v.zeta = law.zeta_10 * (v.z_e / 10) ** -law.alpha
    v.b_corner, v.c_p = max(min(p.d, p.d_along) / 10, 1.5), 2.2 if zone == "corner" else 1.2
    v.w_n = (p.w_0 or row("wind_pressure", p.wind_region).w_0) * v.k_z * (1 + v.zeta) * v.c_p
    v.w, v.k_plus = 1.4 * v.w_n, 1.2 / v.c_p
    v.k_ice = interpolated(table("ice_height"), "k_ice", z_top)
    v.i = 3.6 * (p.b_ice or row("ice_thickness", p.ice_region).b_ice) * v.k_ice * p.mu_2 * 900 * G
    v.k_cont = row("continuity", min(p.spans_clad, 5)).k_cont
    v.q_w = (1 if combination == 1 else 0.6) * v.w * p.B * v.k_cont
    gamma_clad = p.gamma_clad or row("claddings", p.cladding).gamma_clad
    v.g_face = gamma_clad * p.g_clad + (combination == 2) * v.i
    v.p = v.g_face * p.B + 1.05 * p.guide.g_guide


def _member(p, profile):
    """A profile's material, factor, moduli and stiffness, and whether its section is effective."""
    m, stated = row("materials", profile.material), (profile.W_face, profile.W_back, profile.J_ef)
    return Row(
        **vars(m),
        k_d=p.gamma_t if m.metal == "aluminium" else p.gamma_c,
        face=profile.W_face or profile.W,
        back=profile.W_back or profile.W,
        J_f=0.3 * profile.J + 0.7 * (profile.J_ef or profile.J),
        local=(all(stated) and max(stated[:2]) <= profile.W and stated[2] <= profile.J) or None,
    )


def _guide(p, v, checks):
    s, m, gamma = p.guide, _member(p, p.guide), p.gamma_n
    *forces, f, f_tip = envelope(p.L, p.a, v.spans, p.s_fix, False)
    v.M_span, v.M_sup, v.R_max, v.R_end, shear = (v.q_w * one for one in forces)
    v.f, v.f_tip = (v.w_n * p.B * v.k_cont * one / (m.E * m.J_f) for one in (f, f_tip))
    v.L_1, v.J_f, v.W_face, v.W_back = (p.L - 2 * p.a) / v.spans, m.J_f, m.face, m.back
    share = max(v.L_1 * (v.spans > 1), p.n_ends * (p.a + v.L_1 / 2))
    v.P_sup, v.F_w = v.p * (p.L if p.weight == "one" else share), max(v.R_max, p.n_ends * v.R_end)
    back, face = max(v.M_span, v.k_plus * v.M_sup), max(v.M_sup, v.k_plus * v.M_span)
    v.sigma = v.P_sup / s.A + max(back / m.back, face / m.face)
    v.tau = max(v.R_max, shear) / s.A_web
    v.freq = pi / (2 * (v.L_1 + 2 * p.a) ** 2) * sqrt(m.E * m.J_f * G / v.p)
    across = (v.spans_rail + 1) / p.L_rail if p.crossed else 1 / p.B
    v.n_brackets, v.u_t = (v.spans + 2 - p.n_ends) / p.L * across, 1.1 * p.DeltaT * m.alpha_t * p.L
    checks["guide_strength"] = gamma * v.sigma / (m.k_d * m.R_y)
    checks["guide_shear"] = gamma * v.tau / (0.5 * m.k_d * m.R_s)
    checks["guide_deflection"], checks["frequency"] = v.f / (v.L_1 / 200), 1.5 / v.freq
    checks |= {"guide_overhang": v.f_tip / (p.a / 100)} if p.a else {}
    checks |= {"guide_local": m.local} if p.section == "catalogue" else {}
    checks["guide_stability"] = p.restrained


def _cladding(p, v, checks):
    k_fix, s_hang = row("claddings", p.cladding).k_fix, p.s_hang or p.s_fix
    v.N_fix, v.V_fix = p.s_fix and k_fix * v.q_w * p.s_fix, s_hang and v.g_face * p.B * s_hang
    checks["cladding_pressure"] = ratio(p.gamma_n * v.w, p.w_clad_u)
    checks["fixing_pull"] = ratio(v.N_fix and p.gamma_n * v.N_fix, p.N_fix_u)
    checks["fixing_weight"] = ratio(v.V_fix and p.gamma_n * v.V_fix, p.V_fix_u)


def _rail(p, v, checks, first):
    """`first` holds the values of combination 1, which gives the deflections."""
    s, m = p.rail, _member(p, p.rail)
    sag, hog, v.r_rail, _, shear, f, f_tip = envelope(p.L_rail, p.a_rail, v.spans_rail, p.B, True)
    v.m_rail, v.L_1_rail = max(sag, hog), (p.L_rail - 2 * p.a_rail) / v.spans_rail
    v.F_p, v.k_skew = v.P_sup + 1.05 * s.g_guide * p.B, 1 / (1 - s.J_xy**2 / (s.J * s.J_y))
    v.sigma_rail = v.k_skew * v.m_rail * (v.F_w / min(m.face, m.back) + v.F_p / s.W_y)
    v.tau_rail = max(v.r_rail, shear) * v.F_w / s.A_web
    scale = v.k_skew * (first.F_w / (1.4 * m.J_f) + first.F_p / s.J_y) / m.E
    v.f_rail, v.f_rail_tip = f * scale, f_tip * scale
    v.u_t = max(v.u_t, 1.1 * p.DeltaT * m.alpha_t * p.L_rail)
    checks["rail_strength"] = p.gamma_n * v.sigma_rail / (m.k_d * m.R_y)
    checks["rail_shear"] = p.gamma_n * v.tau_rail / (0.5 * m.k_d * m.R_s)
    checks["rail_deflection"] = v.f_rail / (v.L_1_rail / 200)
    checks["rail_overhang"], checks["rail_local"] = v.f_rail_tip / (p.a_rail / 100), m.local


def _plate(p, part, area, t, lever):
    m = row("materials", part.material)
    strength = m.R_y * (p.gamma_t if m.metal == "aluminium" else 1)
    return Row(**vars(part), A=area, t=t, lever=lever, R_d=strength, E=m.E)


def _bracket(p, v, checks, b, extender):
    def stress(plate, force):
        bent = v.P_bracket * plate.lever / (plate.W_weak if b.flat else plate.W_strong)
        return force / plate.A + force * plate.e_w / plate.W_weak + bent

    gamma, plates = p.gamma_n, [_plate(p, b, b.A_bracket, b.t_bracket, p.standoff)]
    v.sigma_arm, strength = stress(plates[0], v.N_w), plates[0].R_d
    if extender:
        plates.append(_plate(p, extender, extender.A_ext, extender.t_ext, extender.l_ext))
        v.sigma_ext = stress(plates[1], v.N_w)
        checks["extender_strength"] = gamma * v.sigma_ext / plates[1].R_d
    v.beta_plus = max(stress(one, v.k_plus * v.N_w) / one.R_d for one in plates)
    checks |= dict.fromkeys(["bracket_stability", *["bracket_sag"] * b.flat])
    if all(one.J_weak for one in plates):
        bending = min(one.E * one.J_weak for one in plates)
        twisting = min(one.E * one.A * one.t**2 / 7.8 for one in plates)
        v.N_cr = pi**2 * bending / (p.mu_arm * p.standoff) ** 2
        checks["bracket_stability"] = gamma * (v.beta_plus + 1.3 * v.k_plus * v.N_w / v.N_cr)
        if b.flat:
            v.f_arm = v.P_bracket * p.standoff**3 / (3 * bending)
            checks["bracket_sag"] = v.f_arm / (p.standoff / 75)
        else:
            v.P_cr = 4 * sqrt(bending * twisting) / p.standoff**2
            checks["bracket_stability"] += (1.3 * gamma * v.P_bracket / v.P_cr) ** 2
    v.T, v.k_pry = v.P_bracket * p.standoff / (b.n_top * b.e_3), 1 + b.e_4 / b.e_5
    v.sigma_heel_w = v.N_w * b.e_2 / (b.n_anchor * b.W_heel)
    v.sigma_heel = v.sigma_heel_w + v.T * (b.e_3 if b.flat else b.e_2) / b.W_heel
    v.N_anchor = v.k_pry * v.N_w / b.n_anchor + (1 if b.flat or b.ribbed else v.k_pry) * v.T
    v.N_anchor_req, v.V_anchor_req = gamma * v.N_anchor, gamma * v.P_bracket / b.n_anchor
    v.N_pull = b.d_washer and 0.5 * b.d_washer * b.t_bracket * strength
    checks["bracket_arm"] = gamma * v.sigma_arm / strength
    checks["bracket_heel"] = gamma * v.sigma_heel / strength
    checks["heel_pull_through"] = ratio(v.N_anchor_req, v.N_pull)


def bearing(p, material, t):
    m = row("materials", material)
    alpha = min((3.2 if p.fastener == "screw" else 3.6) * sqrt(t / p.d_rivet), 2.08)
    k = p.gamma_t if m.metal == "aluminium" else (0.8 if t <= 0.7001e-3 else 0.85) * alpha
    return k * m.R_b * p.d_rivet * t


def _joints(p, v, checks, part, b, extender):
    has_couple, k_end = extender and not extender.nested, 1 if p.crossed else p.n_ends
    v.N_joint = v.P_bracket * extender.l_ext / extender.z_joint if has_couple else 0
    v.N_rivet = hypot(v.N_w / b.n_rivet + v.N_joint, k_end * v.P_bracket / b.n_rivet)
    slides = part == "support" or k_end == 2
    v.N_slot, v.N_rs = slides * v.N_w / (0.6 * b.n_rivet), p.N_rn and p.N_rn / 1.25
    sheets = [(p.guide.material, p.guide.t), (b.material, b.t_bracket)]
    sheets += [(p.rail.material, p.rail.t)] if p.crossed else []
    sheets += [(extender.material, extender.t_ext)] if extender else []
    v.F_bearing = min(bearing(p, *sheet) for sheet in sheets)
    checks["rivet_shear"] = ratio(p.gamma_n * v.N_rivet, v.N_rs)
    checks["rivet_bearing"] = p.gamma_n * max(v.N_rivet, v.N_slot) / v.F_bearing
    if p.crossed:
        checks["cross_joint"] = None
        if p.N_cross_u and p.N_rn:
            both = v.F_w / p.N_cross_u + p.n_ends * v.P_sup / min(v.N_rs, v.F_bearing)
            checks["cross_joint"] = p.gamma_n * both / p.n_cross
    checks["thermal_gap"] = v.u_t / p.gap
    checks |= {"thermal_slot": ratio(p.d_rivet + 2 * v.u_t, b.slot)} if slides else {}
    checks |= {"thermal_restraint": ratio(v.u_t / 2, b.u_allow)} if p.weight == "each" else {}


@cache
def tested(results, m):
    kept = [one for one in results if one <= 1.2 * mean(results)]
    t = row("tolerance", min(len(kept), 15)).t_test
    return (mean(kept) - t * stdev(kept)) / m


def _in_concrete(p, v, checks, b):
    def cone(r):
        area = min(c, r) * (min(c, r) + min(s_2, r)) / (2 * r**2)
        return v.N_0 * area * min(1, 0.7 + 0.3 * c / r)

    k, c, r_bn = p.anchor, p.c_edge, row("concretes", p.concrete).R_bn / 1e6
    s_2 = b.s_anchor / 2 if b.n_anchor == 2 else inf
    v.N_0 = 7.9 * sqrt(r_bn) * (k.h_ef * 1e3) ** 1.5 * min(1, 0.5 + k.h_ef / 0.2) / 1.5
    v.N_ult_s, v.N_ult_c = k.N_ns / k.gamma_Ns, cone(1.5 * k.h_ef) / k.gamma_Nc
    v.N_ult_p = k.N_np * min(1, sqrt(r_bn / 18.5)) / (1.5 * k.gamma_Nc)
    v.N_ult_sp = cone(k.c_cr_sp) * (min(p.h_base, 2 * k.h_ef) / k.h_min) ** (2 / 3) / k.gamma_Nc
    lever = k.d_nom / 2 + p.t_pad + b.t_bracket / 2
    v.V_ult_s = min(k.V_ns, k.M_ns * max(0.01, 1 - v.N_anchor_req / v.N_ult_s) / lever) / k.gamma_Vs
    v.V_ult_cp = k.k_cp * cone(1.5 * k.h_ef) / k.gamma_Vc
    alpha, beta = 0.1 * sqrt(k.l_f / c), 0.1 * (k.d_nom / c) ** 0.2
    v.V_0 = 1.8 * (k.d_nom * 1e3) ** alpha * (k.l_f * 1e3) ** beta * sqrt(r_bn) * (c * 1e3) ** 1.5
    shape = 2.5 * min(1.5 * c, p.h_base) / (4.5 * c) * 0.9 * max(1, sqrt(1.5 * c / p.h_base))
    v.V_ult_c = v.V_0 / (1.5 * k.gamma_Vc) * shape / b.n_anchor
    v.N_anchor_u = min(v.N_ult_s, v.N_ult_p, v.N_ult_c, v.N_ult_sp)
    v.V_anchor_u = min(v.V_ult_s, v.V_ult_cp, v.V_ult_c)
    checks["anchor_setting"] = c >= max(k.c_min, 0.1) and p.h_base >= k.h_min


def _anchor(p, v, checks, b):
    v.N_anchor_u, v.V_anchor_u = p.N_anchor_u, p.V_anchor_u
    if p.anchor_by == "tests":
        v.N_anchor_u, checks["test_count"] = tested(tuple(p.tests), p.m_test), 15 / len(p.tests)
    if p.anchor_by == "sp513":
        _in_concrete(p, v, checks, b)
    both = ratio(v.N_anchor_req, v.N_anchor_u), ratio(v.V_anchor_req, v.V_anchor_u)
    checks["anchor_pullout"], checks["anchor_shear"] = both
    checks["anchor_combined"] = None if None in both else both[0] ** 1.5 + both[1] ** 1.5
    checks |= {"anchor_spacing": ratio(p.anchor.s_min, b.s_anchor)} if b.n_anchor == 2 else {}
    checks |= {"wall_density": p.rho_min / p.rho_wall} if p.base != "concrete" else {}


def _trial(p, z_top, zone, spans, spans_rail):
    """The values and the checks, by combination and part."""
    found, first = {}, None
    for combination in (1, 2):
        frame, shared = Row(spans=spans, spans_rail=spans_rail), {}
        first = first or frame
        _loads(p, frame, z_top, zone, combination)
        _guide(p, frame, shared)
        _cladding(p, frame, shared)
        if p.crossed:
            _rail(p, frame, shared, first)
        if p.L_max:
            shared["bracket_step"] = (frame.L_1_rail if p.crossed else frame.L_1) / p.L_max
        for part, (bracket, extender) in p.parts.items():
            v, checks = Row(**vars(frame)), dict(shared)
            if p.crossed:
                v.N_w, v.P_bracket = v.r_rail * v.F_w, v.r_rail * v.F_p
            elif part == "support":
                v.N_w, v.P_bracket = v.R_max, 0
            else:
                v.N_w, v.P_bracket = p.n_ends * v.R_end if p.weight == "one" else v.F_w, v.P_sup
            _bracket(p, v, checks, bracket, extender)
            _joints(p, v, checks, part, bracket, extender)
            _anchor(p, v, checks, bracket)
            found[str(combination), part] = vars(v), checks
    return found


def status(check):
    """A check is a utilisation, a truth, or None."""
    if check is None:
        return "open"
    return "pass" if check is True or (check is not False and check <= 1 + 1e-9) else "fail"


def _picked(p, z_top, zone):
    fixed, clear = (
        (p.spans_rail, p.L_rail - 2 * p.a_rail) if p.crossed else (p.spans, p.L - 2 * p.a)
    )
    ignored = NOT_PICKING + ("guide_", "frequency") * p.crossed
    for n in [fixed] if fixed else range(1, max(1, min(20, floor(clear / 0.25 + 1e-9))) + 1):
        found = _trial(p, z_top, zone, *((p.spans, n) if p.crossed else (n, None)))
        failed = {k for _, checks in found.values() for k in checks if status(checks[k]) == "fail"}
        if all(any(word in name for word in ignored) for name in failed):
            break
    return found


def wall(inputs):
    """The values and the checks of a wall, by band, zone, combination and part."""
    p = completed(inputs)
    return {
        (str(band), zone, *labels): found
        for band, z_top in enumerate(p.bands, 1)
        for zone in ("typical", "corner")
        for labels, found in _picked(p, z_top, zone).items()
    }
