"""What the method `facade` refuses, what it leaves open, and what its note and its new project say."""

import json
import re
import tomllib

import pytest
from methods.facade_projects import own_row, project_text, walls_of
from methods.facade_reference import row
from support import PROJECTS, built, html_table, statuses, visible

import calc
from calc.engine.arrays import cells_where
from calc.engine.result import attempt

SOUND = {
    "wind_region": "II",
    "terrain": "B",
    "ice_region": "II",
    "h": 30,
    "d": 40,
    "d_along": 40,
    "responsibility": "KS-2",
    "cladding": "porcelain",
    "g_clad": 250,
    "B": 0.6,
    "L": 3,
    "spans": 3,
    "profile": row("profiles", "example-T"),
    "standoff": 0.15,
    "bracket": row("brackets", "example-90"),
    "base": "concrete",
    "anchor_by": "given",
    "anchor": row("anchors", "example-plastic"),
}
CROSSED = {"layout": "crossed", "rail": row("profiles", "example-angle"), "L_rail": 3}
CROSSED |= {"spans_rail": 4}
TESTED = {"anchor_by": "tests", "m_test": 5, "tests": [8000, 8100, 8200, 8300, 8400]}
CALCULATED = {"anchor_by": "sp513", "anchor": row("anchors", "example-M10"), "concrete": "B25"}
CALCULATED |= {"c_edge": 0.1, "h_base": 0.2}
WEB, FLANGE = ((0, 0), (0, -50)), ((0, 0), (40, 0))


def outlined(*points, edges, t=1):
    elements = walls_of(*points, t=t, edges=edges)
    return {"section": "outline", "profile": None, "material": "08ps", "elements": elements}


def bracket(key="example-90", **cells):
    return {"bracket": own_row("brackets", key, bracket=f"own {key} {cells}", **cells)}


RANGES = {
    "h": (2.9, 101),
    "d": (0.9, 1001),
    "d_along": (0.9, 1001),
    "gamma_n": (0.99, 1.21),
    "w_0": (293, 2001),
    "b_ice": (0.0049, 0.101),
    "mu_2": (0.59, 1.01),
    "g_clad": (19, 1501),
    "gamma_clad": (1.09, 1.31),
    "spans_clad": (0, 1.5, 21),
    "s_fix": (0.099, 1.501),
    "w_clad_u": (0,),
    "N_fix_u": (0,),
    "V_fix_u": (0,),
    "B": (0.099, 1.501),
    "L": (0.599, 7.001),
    "a": (-0.001, 0.751),
    "spans": (0, 2.5, 21),
    "gamma_c": (0.69, 0.96),
    "mu_arm": (0.9, 2.1),
    "standoff": (0.039, 0.501),
    "d_rivet": (0.0029, 0.0065),
    "DeltaT": (39, 121),
    "gap": (0.0019, 0.041),
    "N_anchor_u": (99, 5001),
    "V_anchor_u": (99, 50_001),
}
RANGES_IN_BRANCHES = [
    ({"s_fix": 0.6}, {"s_hang": (0.599, 3.001)}),
    ({"responsibility": "KS-3"}, {"gamma_n": (1.09,)}),
    ({"bracket": row("brackets", "example-U")}, {"gamma_t": (0.84, 1.01)}),
    (CROSSED, {"L_rail": (1.199, 7.001), "a_rail": (0.049, 0.751), "spans_rail": (0, 21)}),
    (CROSSED, {"n_cross": (0, 9), "spans": (None,), "rail": (None,)}),
    ({"base": "brick"}, {"rho_wall": (199, 2601, None)}),
    ({"anchor": row("anchors", "example-M10")}, {"N_anchor_u": (50_001,)}),
    (TESTED, {"m_test": (2.9, 10.1, None)}),
    (CALCULATED, {"c_edge": (0.039, 2.001), "h_base": (0.079, 2.001), "t_pad": (-0.001, 0.021)}),
]
REFUSALS = [
    (branch | {name: value}, rf"\b{name}\b")
    for branch, ranges in [({}, RANGES), *RANGES_IN_BRANCHES]
    for name, values in ranges.items()
    for value in values
] + [
    ({"n_ends": 2, "a": 0.1}, "при консоли менее 100 мм"),
    ({"bands": [20, 10, 30]}, "снизу вверх"),
    ({"bands": [10, 20]}, "совпадать с высотой"),
    ({"bands": [10, 31]}, "z_top"),
    (outlined(WEB, ((5, 5), (5, 5)), edges="free free"), "совпадают"),
    (outlined(FLANGE, edges="free"), "нет стенок, идущих от стены"),
    (outlined(FLANGE, ((0, 0), (0, -61)), edges="free free"), "слишком тонка"),
    (outlined(FLANGE, ((0, 0), (0, -101)), edges="free held"), "слишком тонка"),
    (outlined(WEB, FLANGE, ((40, 0), (40, -7)), edges="free lipped lip"), "уже 0,2"),
    (outlined(WEB, FLANGE, ((40, 0), (40, -9)), edges="free held lip"), "только вместе"),
    (outlined(WEB, FLANGE, edges="free lipped"), "только вместе"),
    (CROSSED | {"rail": own_row("profiles", "example-angle", J_xy=4.8e-8)}, "квадрат J_xy"),
    (CROSSED | {"rail": row("profiles", "example-hat")}, "J_y"),
    (bracket(n_anchor=3), "1 или 2"),
    (bracket(n_top=2), "n_top"),
    (bracket(n_anchor=2), "s_anchor"),
    (bracket(n_rivet=2.5), "n_rivet"),
    (bracket(e_w=-0.01), "без знака"),
    (bracket(e_3=0.09), "e_3"),
    (bracket(e_5=0.06), "e_5"),
    (bracket("example-flat", e_5=0.08), "e_5"),
    (bracket(e_2=0.0019, d_washer=None), "меньше его толщины"),
    (bracket(e_2=0.008), "радиуса шайбы"),
    (bracket(material="wood"), "wood"),
    ({"standoff": 0.201}, "Вынос больше"),
    ({"standoff": 0.271, "extender": row("extenders", "example-ext")}, "Вынос больше"),
    (bracket("example-flat") | {"extender": row("extenders", "example-ext")}, "nested"),
    ({"extender": own_row("extenders", "example-ext", z_joint=None)}, "z_joint"),
    ({"anchor": own_row("anchors", "example-plastic", kind="nylon")}, "plastic, steel или bonded"),
    (TESTED | {"m_test": 4.9}, "не менее 5"),
    (TESTED | {"tests": [8000] * 4 + [20_000]}, "не менее пяти"),
    (TESTED | {"tests": [9000] * 5 + [500]}, "Разброс"),
    (TESTED | {"tests": [8000] * 5 + [0]}, "N_test"),
    (TESTED | {"tests": []}, "tests"),
    (CALCULATED | {"base": "brick", "rho_wall": 1800}, "только стальной анкер в бетоне"),
    (CALCULATED | {"anchor": own_row("anchors", "example-M10", kind="bonded")}, "только стальной"),
]


@pytest.fixture(scope="module")
def refused(tmp_path_factory):
    """What is said of each wall of `REFUSALS`. One project holds them all, as that is quicker."""
    path = tmp_path_factory.mktemp("refused") / "house.toml"
    walls = [SOUND | changes for changes, _ in REFUSALS] + [SOUND]
    path.write_text(project_text(walls), encoding="utf-8")
    result, _ = attempt(calc.load(path)._project)
    said = [[] for _ in walls]
    for fault in result.evaluation.faults:
        first = {}
        for cell in cells_where(fault.mask, result.space.rank):
            first.setdefault(cell[result.space.position("case")], cell)
        for number, cell in first.items():
            said[number].append(result.problem(fault, cell).text())
    return said


def test_each_bad_wall_is_refused_for_its_own_fault(refused):
    *bad, sound = refused
    pairs = zip(REFUSALS, bad, strict=True)
    assert [(text, said) for (_, text), said in pairs if not re.search(text, " ".join(said))] == []
    assert sound == []


def test_a_list_of_capacities_is_refused_with_a_pointer_to_the_tests(write):
    project = calc.load(
        write("house.toml", project_text([SOUND]) + '\nN_anchor_u = ["3 kN", "4 kN"]')
    )
    with pytest.raises(calc.CalcError, match='anchor_by = "tests"'):
        project.evaluate()
    assert not {"k_z", "zeta", "c_p", "nu", "gamma_f"} & project._project.method.inputs.keys()


def test_the_pick_goes_on_with_the_most_spans_where_none_passes(write):
    wall = SOUND | {"spans": None, "N_anchor_u": 100, "L": 1.5}
    result = calc.load(write("house.toml", project_text([wall]))).evaluate()
    assert (result.verdict, result.value("spans", zone="corner")) == ("fail", 4)


def test_a_project_without_allowable_values_says_what_to_obtain_and_from_whom(write):
    gross = own_row("profiles", "example-T", W_back=None)
    wall = SOUND | bracket(J_weak=None, slot=None, d_washer=None) | {"profile": gross}
    result = calc.load(write("house.toml", project_text([wall]))).evaluate(zone="corner")
    assert result.verdict == "incomplete"
    assert {name for name, status in statuses(result).items() if status == "open"} == {
        *("guide_local", "guide_stability", "bracket_stability", "rivet_shear", "thermal_slot"),
        *("heel_pull_through", "anchor_pullout", "anchor_shear", "anchor_combined"),
        *("cladding_pressure", "fixing_pull", "fixing_weight"),
    }
    page = built(result, "html")["html"]
    wanted = visible(page).partition("нужно получить")[2].partition("С полученными")[0]
    assert len(re.findall(r"— (?:у|в|по) ", wanted)) == 11
    assert "вырыва анкера — в лаборатории" in wanted
    assert "Шаг кронштейнов предварительный" in visible(page)


def test_the_conclusion_gives_the_step_for_each_zone():
    page = built(calc.load(PROJECTS / "facade-crossed.toml").evaluate(), "html")["html"].decode()
    typical, corner = html_table(page, "Принятые решения по участкам")
    assert typical[:8] == ["рядовая зона", "0", "18", "4", "675", "3", "933,3", "2,222"]
    assert corner[:9] == ["угловая зона", "0", "18", "4", "675", "4", "700", "2,778", "1,704"]


def test_a_new_project_has_the_required_inputs_first_and_marks_each(run, tmp_path):
    run("new", "house.toml", "--method", "facade")
    text = (tmp_path / "house.toml").read_text(encoding="utf-8")
    required, inputs = text.split("# ----")[1], tomllib.loads(text)["inputs"]
    assert re.findall(r"УСЛОВНОЕ ЗНАЧЕНИЕ.*\n(\w+) =", required) == list(inputs)
    row_lines = re.search(r"# \[\[rows.anchors]]\n(?:# .*\n)+", text)[0]
    own = re.sub(r"(?m)^# ", "", row_lines).replace('anchor = ""', 'anchor = "Свой"')
    own = own.replace('kind = ""', 'kind = "steel"').replace('h_ef = ""', 'h_ef = "60 mm"')
    (tmp_path / "house.toml").write_text(text.replace("example-plastic", "Свой") + own, "utf-8")
    assert json.loads(run("check", "house.toml", "--json").out)["verdict"] == "incomplete"


def checked(run, write, wall):
    return run("check", write("house.toml", project_text([wall])))


PAIR = SOUND | {"bracket": row("brackets", "example-220"), "N_anchor_u": 3000, "V_anchor_u": 3000}
PAIR |= {"bracket_support": row("brackets", "example-90")}


@pytest.mark.parametrize(
    ("changes", "is_said"), [({}, True), (CALCULATED | {"N_anchor_u": None}, False)]
)
def test_a_close_pair_of_anchors_limits_the_verdict_unless_its_cones_are_cut(
    run, write, changes, is_said
):
    done = checked(run, write, PAIR | changes)
    assert ("ближе трёх глубин анкеровки, а допускаемые" in done.out) == is_said


def test_a_pair_that_passes_only_unreduced_draws_a_remark(run, write):
    wall = PAIR | {"weight": "each", "bracket_support": None, "a": 0.2, "V_anchor_u": 50_000}
    result = calc.load(write("house.toml", project_text([wall]))).evaluate()
    pull = result.value("N_anchor_req", zone="corner", combination=1).m_as("N")
    share = (210 + 170) / (2 * 210)  # of two whole cones, 210 mm wide, with axes 170 mm apart
    for capacity, is_said in (pull / share * 0.98, True), (pull / share * 1.02, False):
        done = checked(run, write, wall | {"N_anchor_u": capacity})
        assert "НЕ ВЫПОЛНЯЕТСЯ" not in done.out
        assert ("Со снижением за близость" in done.err) == is_said


@pytest.mark.parametrize(
    ("changes", "is_said"),
    [
        ({"a": 0.1}, False),  # 2·100 + 10 mm across a joint is just 3·70 mm
        ({"a": 0.099}, True),
        ({"a": 0.02}, False),  # both ends share one bracket
        ({"B": 0.2}, True),
        ({"spans": 13}, True),  # 2700/13 = 208 mm
        (PAIR, False),  # 310 − 170/2 mm
        (PAIR | {"bracket_support": None}, True),  # 310 − 170 mm
        (CROSSED | {"a_rail": 0.09}, True),
    ],
)
def test_anchors_of_neighbouring_brackets_that_stand_too_close_draw_a_remark(
    run, write, changes, is_said
):
    done = checked(run, write, SOUND | changes)
    assert done.out and ("анкеры соседних кронштейнов сходятся" in done.err) == is_said


def test_a_new_project_draws_no_remark_but_that_on_examples(run):
    run("new", "house.toml", "--method", "facade")
    (remark,) = run("check", "house.toml").err.splitlines()
    assert "условные изделия" in remark
