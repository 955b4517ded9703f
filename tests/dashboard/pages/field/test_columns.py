"""The table of columns: any role and unit can be given, saved, and used for another file."""

import json
import math
import re

import pytest

import cwdcore as cwd
from cwdcore.errors import GRAVE, SLIGHT, Caution
from cwdcore.files.describe.roles import roles_on_offer
from cwdcore.files.writing.tally_exports import template_csv
from cwdcore.units import figure
from dashboard.pages.field import dialogue
from tests.cwdcore.files.made_files import xlsx
from tests.dashboard.pages.field.test_upload import LINES, TALLY, opened, text, volume_of_lines
from tests.tabs import Browser

ODD = b"spot,crew,thick,mark\n1,a,200,x\n1,b,90,y\n2,a,100,y\n3,a,300,x\n4,a,,\n"


def menu(tab, key):
    return next(control for control in tab.controls() if control.get("data-key") == key)


def described():
    """A tab in which `ODD` is read as `LINES` is."""
    tab = opened(Browser().open(TALLY), "odd.csv", ODD, transect="25")
    choices = {"1": "point", "3": "diameter", "3.unit": "mm", "4": "unused"}
    for key, value in (choices | {"column": "2", "value": "a"}).items():
        tab.act("choose", f"tally.{key}", value)
    return tab


def test_each_row_says_what_a_column_is_read_as_and_who_said_so():
    tab = (
        Browser().open("page=field").upload("stems_file", "a.csv", b"length,x7,diameter\n4,b,30\n")
    )
    assert "1 log Column" in text(tab)
    assert "length 4 Length m assumed its header x7 b ? nobody" in text(tab)
    tab.act("choose", "stems.2", "unused").act("choose", "stems.3.unit", "in")
    assert set(menu(tab, "stems.2")["options"]) >= {"", *roles_on_offer("logs")}
    assert "x7 b Not used you diameter 30 Diameter in you" in text(tab.press("Done"))
    assert f"{figure(math.pi * 0.381**2 * 4)} m³" in text(tab.act("choose", "stems.1.unit", "m"))
    assert "x7 b ? nobody" in text(tab.act("choose", "stems.2", "").press("Done"))


def test_a_role_that_moves_leaves_its_unit_behind_and_a_girth_replaces_its_diameter():
    tab = Browser().open("page=field").upload("stems_file", "a.csv", b"length,a,b\n4,40,100\n")
    tab.act("choose", "stems.2", "diameter").act("choose", "stems.2.unit", "mm")
    assert f"{figure(math.pi * 0.02**2 * 4)} m³" in text(tab)
    assert f"{figure(1 / math.pi)} m³" in text(tab.act("choose", "stems.3", "girth"))
    assert f"{figure(math.pi * 0.2**2 * 4)} m³" in text(tab.act("choose", "stems.2", "diameter"))


def test_a_second_diameter_stands_beside_the_first_only_if_that_is_chosen():
    tab = opened(Browser().open(TALLY), data=b"point,diameter_cm,next\n1,20,10\n2,30,\n3,,\n4,,\n")
    assert "diameter+pieces" in menu(tab.press("Change columns"), "tally.3")["options"]
    assert volume_of_lines(10) in text(tab.act("choose", "tally.3", "diameter+pieces"))
    tab.act("choose", "tally.3", "unused").act("choose", "tally.3", "diameter")
    assert [menu(tab, f"tally.{n}")["data-value"] for n in (2, 3)] == ["unused", "diameter"]


def test_an_unknown_column_that_changes_within_a_point_is_asked_about():
    sheet = b"point,diameter_cm,q7,z9\n1,20,a,4\n1,10,b,1\n2,30,a,9\n3,,,\n4,,,\n"
    tab = opened(Browser().open(TALLY), data=sheet)
    assert "m³/ha" not in text(tab)
    assert tab.session.slots["main"].count("data-doubt") == 2
    assert menu(tab, "tally.3")["options"][0] == "unused"
    assert volume_of_lines(10) in text(tab.act("answer", "tally", 0))


@pytest.mark.parametrize("name", ["pds", "lis1", "hps", "chs"])
def test_our_own_sheet_has_no_unknown_column(name):
    header = template_csv(cwd.method(name), "metric").strip()
    sheet = f"{header}\n1{',' * header.count(',')}\n".encode()
    tab = Browser().open(TALLY).upload("tally_file", "a.csv", sheet).act("design", "method", name)
    assert "nobody" not in text(tab)


def test_an_inventory_suggests_its_method_and_folds_its_unused_columns():
    extra = "".join(f",C{n}" for n in range(150))
    rows = (f"{plot},1,{dia},6.018046{',0' * 150}\n" for plot, dia in ((1, 10), (2, 20), (2, 12)))
    sheet = f"PLT_CN,SUBP,DIA,TPA_UNADJ{extra}\n{''.join(rows)}".encode()
    tab = Browser().open("page=field&topic=tally").upload("tally_file", "TREE.csv", sheet)
    assert "3 trees" in text(tab.press("Circular plot"))
    assert "<summary>151 columns not used</summary>" in tab.session.slots["main"]


def test_each_size_is_asked_for_and_an_inventory_without_a_method_suggests_none():
    sheet = b"quadrat,gx,gy,dbh\n1,1,1,200\n2,30,1,300\n"
    tab = Browser().open("page=field&topic=tally").upload("tally_file", "a.csv", sheet)
    assert "say so below. Your stems" in text(tab)
    assert "What sizes" in text(opened(tab, method="dlpds", k="50"))
    assert "What sizes" not in text(tab.act("design", "limit", "3"))


def test_a_slow_file_shows_no_figure_of_a_default_size_while_it_is_read_anew():
    sheet = xlsx({"Tally": [line.split(",") for line in LINES.decode().split()]})
    tab = Browser().open(TALLY).upload("tally_file", "a.xlsx", sheet)
    tab.session.handle([{"act": "design", "with": ["transect", "40"]}])
    assert volume_of_lines(10) not in text(tab)
    tab.session.settle()
    assert volume_of_lines(40) in text(tab)


def test_three_warnings_show_with_the_gravest_first_and_the_rest_are_folded():
    notes = ["n", Caution("s", gravity=SLIGHT), Caution("a"), Caution("b")]
    notes.append(Caution("g", gravity=GRAVE))
    assert re.findall(r"</b>(\w)", dialogue.warnings(notes)) == ["g", "a", "b"]
    assert re.findall(r">(\w)</li>", dialogue.folded_notes(notes)) == ["s", "n"]


def test_a_description_reads_next_years_file_on_the_page_and_in_python():
    tab = described().press("Your file's description")
    assert volume_of_lines(25) in text(tab)
    saved = tab.downloads["odd-description.json"]
    later = b"thick,spot,crew\n100,1,a\n300,2,a\n200,2,a\n500,3,b\n,3,a\n,4,a\n"
    mean = cwd.estimate_tally(cwd.read_tally(ODD, description=saved)).estimates["volume"].mean
    assert mean == pytest.approx(math.pi**2 * 1400 / (8 * 25 * 4))
    tab.upload("tally_file", "later.csv", later).upload("tally_description", "d.json", saved)
    assert volume_of_lines(25) in text(tab.reload())
    assert menu(tab, "tally.value")["data-value"] == "a"
    assert volume_of_lines(50) in text(tab.act("design", "transect", "50"))


def test_a_description_from_python_keeps_the_unit_of_a_column_that_its_header_names():
    sheet = b"site,length,diameter\na,4,20\nb,3,10\nc,9,30\n"
    options = {"column_units": {"diameter": "in"}, "where": {"site": ["a", "b"]}}
    saved = cwd.describe(sheet, kind="logs", length_unit="m", **options).dumps().encode()
    tab = Browser().open("page=field").upload("stems_file", "a.csv", sheet)
    volume = math.pi * (0.254**2 * 4 + 0.127**2 * 3)
    assert f"with {figure(volume)} m³" in text(tab.upload("stems_description", "d.json", saved))


def test_a_description_that_does_not_fit_is_refused_and_one_that_does_can_be_undone():
    saved = json.loads(described().press("Your file's description").downloads.popitem()[1])
    tab = opened(Browser().open(TALLY))
    before = text(tab)
    tab.upload("tally_description", "d.json", json.dumps(saved).encode())
    assert "'spot'" in text(tab, "messages")
    assert text(tab) == before
    own = cwd.describe(LINES, cwd.method("lis2", transect=40)).dumps().encode()
    assert volume_of_lines(40) in text(tab.upload("tally_description", "d.json", own))
    assert text(tab.press("Undo")) == before


def test_what_a_description_or_a_link_brings_to_another_file_is_pointed_out():
    saved = cwd.describe(LINES, cwd.method("lis2", transect=40), points=9).dumps().encode()
    assert "9 points were visited" in cwd.read_tally(LINES, description=saved).notes[0]
    tab = Browser().open(f"{TALLY}&transect=40").upload("tally_file", "a.csv", LINES)
    assert "The link chose how" in text(tab, "messages")
    assert "9 points were visited" in text(tab.upload("tally_description", "d", saved), "messages")
