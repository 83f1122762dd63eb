"""The chapters that `facade` shares, each used on its own and held to a hand calculation."""

import pytest
from support import amount, close, method_text, statuses


def using(chapter, lines, name=""):
    return method_text() + f"```{{use}} common/{chapter}{name and f' as {name}'}\n{lines}\n```\n"


def test_a_stocky_box_loses_nothing(evaluate):
    corners = [(0, 0), (40, 0), (40, 60), (0, 60), (0, 0)]
    names = ("x1", "y1", "x2", "y2")
    walls = [
        {n: f"{v} mm" for n, v in zip(names, corners[k] + corners[k + 1], strict=True)}
        | {"t": "3 mm", "edge": "held"}
        for k in range(4)
    ]
    text = using("thin-walled", "E = 206000 [MPa]\nR_yn = 230 [MPa]", "box")
    result = evaluate(text, **{"box.elements": walls})
    inertia = 2 * 3 * 60**3 / 12 + 2 * 40 * 3 * 30**2
    assert amount(result, "box.J_ef", "mm^4") == close(inertia)
    assert amount(result, "box.W_back", "mm^3") == close(inertia / 31.5)


@pytest.mark.parametrize("name", ["", "top"])
def test_a_joint_is_as_strong_as_its_weakest_sheet(evaluate, name):
    prefix = name and f"{name}."
    sheets = [
        {"t_sheet": "1 mm", "R_b": "292 MPa"},
        {"t_sheet": "2 mm", "R_b": "175 MPa", "metal_sheet": "aluminium"},
    ]
    text = using("rivet-joint", "N_rivet = 1.3 [kN]\nN_rn = 3 [kN]", name)
    result = evaluate(text, **{f"{prefix}sheets": sheets})
    assert amount(result, f"{prefix}F_sheet", "N") == pytest.approx([1787.04, 1260])
    assert statuses(result) == {f"{prefix}rivet_shear": "pass", f"{prefix}rivet_bearing": "fail"}


def test_a_high_result_is_dropped_and_a_low_one_stays(evaluate):
    tests = [{"N_test": f"{load} kN"} for load in (7, 10, 10, 10, 10, 10, 20)]
    result = evaluate(using("anchor-tests", "m_test = 5", "wall"), **{"wall.tests": tests})
    assert amount(result, "wall.N_anchor_u", "kN") == close((9.5 - 3.091 * 1.5**0.5) / 5)
    assert statuses(result) == {"wall.test_count": "fail"}


def test_an_anchor_far_from_edges_pulls_a_whole_cone(evaluate):
    lines = (
        'concrete = "B25"\nc_edge = 500\nh_base = 300\nt_fixture = 3\nN_anchor_req = 2\nh_ef = 60\n'
        "d_nom = 10\nl_f = 60\nc_min = 60\nh_min = 120\nc_cr_sp = 120\nN_ns = 28\nN_np = 30\n"
        "V_ns = 20\nM_ns = 50\nk_cp = 2\ngamma_Ns = 1.4\ngamma_Nc = 1\ngamma_Vs = 1.25\ngamma_Vc = 1"
    )
    result = evaluate(using("anchor-sp513", lines, "M10"))
    assert amount(result, "M10.N_anchor_u", "kN") == close(0.8 * 10.53, 1e-3)  # among dense bars
    assert amount(result, "M10.V_anchor_u", "kN") == close(50 * 0.9 / 11.5 / 1.25)
