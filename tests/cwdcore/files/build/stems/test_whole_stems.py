"""Files in which a stem takes several rows, or is sunken, hollow, elevated or scaled by a rule."""

import re
from pathlib import Path

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.files.questions import Question
from cwdcore.files.writing.exports import stems_csv
from tests.cwdcore.shapes import SHAPES, scattered

DATA = Path(__file__).parents[4] / "data"
STATIONS = "1,0,40\n1,3,34\n1,6,28\n2,0,25\n2,4,17"
CUTS = "1,24,19,0.3,27\n1,24,19,6,19\n1,24,19,12,11\n2,36,25,0.3,41\n2,36,25,8,29\n2,36,25,16,17"
SECTIONS = "A,1,2,40,30\nA,2,3,30,20\nB,1,4,25,17\nC,1,1,30,28\nC,2,2,28,22\nC,3,1,22,0"
LIMBS = "7,a,0,0,4,0,30\n7,b,4,0,7,4,20\n7,c,4,0,6,-1.5,10\n8,a,10,10,13,14,20"
ENDS = "butt_x,butt_y,top_x,top_y"


def frusta(*sections):
    return sum(np.pi * s * (a * a + a * b + b * b) / 12e4 for s, a, b in sections)


def logs(header, rows, /, **options):
    return cwd.read_logs(f"{header}\n{rows}".encode(), **options)


def trees(header, rows, /, **options):
    return cwd.read_trees(f"{header}\n{rows}".encode(), **options)


def test_the_reference_profiles_read_as_they_are():
    table = np.genfromtxt(DATA / "sampsurf" / "profiles.csv", delimiter=",", names=True)
    columns = {name: table[name] for name in table.dtype.names}
    made = cwd.Logs.from_profiles(**columns | {"diameter": table["diameter"] / 100})
    read = cwd.read_logs(DATA / "sampsurf" / "profiles.csv")
    np.testing.assert_allclose(read.ends(), made.ends())
    np.testing.assert_allclose(read.above("volume", 0.4), made.above("volume", 0.4))
    assert read.id.tolist() == [str(number) for number in range(1, 21)]


@pytest.mark.parametrize(
    "header",
    [
        "log,distance_m,diameter_cm",
        "zq,wv,diameter_cm",
        "Stamm,Abstand (m),Durchmesser",
        "id,Station,d",
    ],
)
@pytest.mark.parametrize(
    "rows", [STATIONS, STATIONS.replace("\n1,", "\n,").replace("\n2,4", "\n,4")]
)
def test_stations_make_a_log_under_any_header(header, rows):
    read = logs(header, rows)
    assert (len(read), read.total("length")) == (2, pytest.approx(10))
    assert read.total("volume") == pytest.approx(0.6906267850141562)


def test_stations_may_be_sorted_by_distance_and_ids_may_restart_in_each_plot():
    by_distance = "1,0,40\n2,0,25\n1,3,34\n2,4,17\n1,6,28"
    assert logs("log,distance,diameter", by_distance).total("volume") == pytest.approx(0.690627)
    plots = "A,1,0,40\nA,1,6,28\nB,1,0,25\nB,1,4,17"
    assert logs("plot,log,distance,diameter", plots).total("volume") == pytest.approx(0.690627)


def test_stations_with_their_own_positions_make_a_crooked_log():
    read = logs("id,x,y,distance,diameter", "1,0,0,0,30\n1,3,0,3,25\n1,3,4,7,20")
    assert read.needle == pytest.approx([5])
    assert read.total("volume") == pytest.approx(frusta((3, 30, 25), (4, 25, 20)))


@pytest.mark.parametrize(
    "header", ["tree,dbh_cm,height_m,cut_at_m,cut_diameter_cm", "zq,dbh_cm,height_m,wv,kx"]
)
def test_cuts_make_a_tree_that_runs_through_its_dbh_to_its_tip(header):
    read = trees(header, CUTS)
    assert read.total("basal_area") == pytest.approx(0.14702653618800232)
    first = frusta((0.3, 27, 27), (1, 27, 24), (4.7, 24, 19), (6, 19, 11), (7, 11, 0))
    assert read.amount("volume")[0] == pytest.approx(first)


@pytest.mark.parametrize("gone", [r"0\.3(?=,27)", r"(?m)\d+$"])
def test_cuts_with_gaps_still_make_two_trees(gone):
    read = trees("tree,dbh_cm,height_m,cut_at_m,cut_diameter_cm", re.sub(gone, "", CUTS))
    assert read.dbh == pytest.approx([0.24, 0.36])


def test_a_tree_with_only_heights_and_diameters_ends_at_its_last():
    read = trees("tree,height,diameter", "1,0,40\n1,2.6,30\n1,8,20")
    assert (read.dbh[0], read.height[0], read.top_diameter[0]) == pytest.approx((0.35, 8, 0.2))
    assert any("broken top" in note for note in read.notes)


@pytest.mark.parametrize("names", ["log,section", "zq,wv"])
@pytest.mark.parametrize("downwards", [False, True])
def test_sections_make_a_log(names, downwards):
    rows = "\n".join(SECTIONS.split()[:: -1 if downwards else 1])
    read = logs(f"{names},length,butt_diameter,top_diameter", rows)
    order = np.argsort(read.id)
    wanted = [frusta((2, 40, 30), (3, 30, 20)), frusta((4, 25, 17))]
    assert read.amount("volume")[order][:2] == pytest.approx(wanted)
    assert read.butt_diameter[order] == pytest.approx([0.4, 0.25, 0.3])


def test_sections_from_and_to_with_a_middle_diameter_are_cylinders():
    read = logs("id,from,to,mid_diameter", "1,0,2,35\n1,2,5,25\n2,0,4,20")
    assert read.amount("volume") == pytest.approx(
        [frusta((2, 35, 35), (3, 25, 25)), frusta((4, 20, 20))]
    )


def test_sections_make_a_tree():
    read = trees("tree,section,length,butt_diameter,top_diameter", "1,1,2.6,40,30\n1,2,10,30,0")
    assert (read.dbh[0], read.height[0]) == pytest.approx((0.35, 12.6))


def test_rows_that_may_be_sections_are_asked_about_and_each_answer_works():
    table = "id,length,diameter", "1,2,35\n1,3,25\n2,4,20\n2,1,15"
    with pytest.raises(Question, match="'id'") as asked:
        logs(*table)
    assert [len(logs(*table, **answer.options)) for answer in asked.value.answers] == [2, 4]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("plot,no,length,diameter", "A,1,2,35\nA,2,3,25\nA,3,3,21\nB,1,4,20\nB,2,1,15"),
        ("zq,wv,length,diameter", "A,1,2,35\nA,2,3,25\nA,3,3,41\nB,1,4,20\nB,2,1,25"),
        ("transect,distance,length,diameter", "1,0.2,2,35\n1,7,3,25\n2,0.1,4,20\n2,9,1,15"),
        ("id,length,butt_diameter,top_diameter", "1,2,35,30\n2,3,30,25\n2,4,40,15\n3,1,15,9"),
    ],
)
def test_pieces_that_only_look_alike_stay_apart(header, rows):
    assert len(logs(header, rows)) == len(rows.split())


@pytest.mark.parametrize("names", ["id,limb", "id,wv", "zq,wv"])
def test_limbs_make_a_piece(names):
    read = logs(f"{names},{ENDS},diameter", LIMBS)
    assert read.amount("volume") == pytest.approx([0.459458, frusta((5, 20, 20))], abs=1e-6)
    assert read.needle == pytest.approx([65**0.5, 5])
    assert read.limbs.owners(2).tolist() == [True, False]


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("log,distance,diameter", "1,0,40\n1,6,28\n1,3,34", "Row 4, .*'3' is out of order"),
        ("log,distance,diameter", f"{STATIONS}\n3,0,20", "Row 7: '3' has no wood"),
        (f"id,limb,{ENDS},diameter", LIMBS.replace("4,0,6", "4,-1,6"), "Row 4: '7' .* not meet"),
        (f"id,limb,{ENDS},diameter", LIMBS.replace("4,0,6", ",0,6"), "Row 4, .* end points"),
        ("length,diameter,bore", "3,30,10\n3,30,35", "Row 3, .* does not fit"),
        ("length,width,depth", "3,30,10\n3,30,0.1", "Row 3, .* hundredth"),
    ],
)
def test_a_refusal_names_the_row(header, rows, words):
    with pytest.raises(cwd.InputError, match=words):
        logs(header, rows)


def test_sunken_hollow_and_elevated_logs():
    read = logs("length,width,depth,bore,tilt", "1,40,20,,\n1,40,40,20,30")
    assert read.amount("volume") == pytest.approx([np.pi * 0.02, np.pi * 0.03])
    assert read.needle == pytest.approx([1, 0.75**0.5])
    assert not logs("length,diameter,depth,lean,bore", "3,30,5,slight,yes").traits


@pytest.mark.parametrize(
    ("rule", "squares"),
    [
        ("huber", lambda b, m, t: m**2),
        ("smalian", lambda b, m, t: (b**2 + t**2) / 2),
        ("newton", lambda b, m, t: (b**2 + 4 * m**2 + t**2) / 6),
    ],
)
def test_a_volume_rule_holds_for_logs_and_for_sections(rule, squares):
    sizes = np.array([[5, 42, 44, 31], [3.2, 35, 30, 33], [7.5, 51, 40, 36], [2, 60, 10, 5]])
    rows = [",".join(map(str, row)) for row in sizes]
    wanted = np.pi / 4e4 * sizes[:, 0] * squares(*sizes.T[1:])
    header = "length,butt_diameter,mid_diameter,top_diameter"
    assert logs(header, "\n".join(rows), volume_rule=rule).amount("volume") == pytest.approx(wanted)
    one = logs(f"id,{header}", "\n".join(f"1,{r}" for r in rows), volume_rule=rule, rows="sections")
    assert one.amount("volume") == pytest.approx([wanted.sum()])


def test_a_rule_needs_its_diameters():
    with pytest.raises(cwd.InputError, match="Newton's rule"):
        logs("length,butt_diameter,top_diameter", "3,30,20", volume_rule="newton")
    smalian = logs("log,distance,diameter", "1,0,40\n1,3,20", volume_rule="smalian")
    assert smalian.total("volume") == pytest.approx(np.pi / 4 * 3 * 0.1)


@pytest.mark.parametrize(("kind", "shape"), [(k, s) for k in SHAPES for s in SHAPES[k]])
def test_every_shape_reads_back_from_its_table_and_its_scenario(kind, shape):
    stems = SHAPES[kind][shape](scattered(kind, count=8))
    scenario = cwd.Scenario.of(stems, method="pds" if kind == "logs" else "chs")
    text = scenario_file.dumps(scenario)
    assert '"version": 2' in text
    assert scenario_file.loads(text).scenario == scenario
    for units in ("metric", "us"):
        back = getattr(cwd, f"read_{kind}")(stems_csv(stems, units).encode())
        assert back.id.tolist() == stems.id.tolist()
        for attribute in stems.attributes:
            np.testing.assert_allclose(back.amount(attribute), stems.amount(attribute), rtol=1e-7)
        np.testing.assert_allclose(back.ends(), stems.ends(), atol=1e-7)
        np.testing.assert_allclose(back.moment(2, 0.37), stems.moment(2, 0.37), rtol=1e-6)
