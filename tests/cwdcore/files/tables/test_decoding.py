"""An encoding is told or asked for, and a wrong guess never changes a figure."""

import numpy as np
import pytest

from cwdcore import InputError
from cwdcore.files.reading import read_logs, read_trees
from cwdcore.files.tables.decoding import decode

TABLES = {
    "Baumart;BHD;Höhe\nFöhre;30;21\nLärche;20;17\n": ("cp1252", "mac_roman", "cp850"),
    "Treslag;dbh;Høyde\nbjørk;30;21\ngråor;20;17\n": ("cp1252", "mac_roman", "cp850"),
    "Art;Ø (cm);Höjd\nrönn;30;21\nsälg;20;17\n": ("cp1252", "mac_roman", "cp850"),
    "Gatunek;Średnica;Wysokość\ndąb;30;21\njodła;20;17\n": ("cp1250", "iso8859-2", "cp852"),
    "Порода;dbh;h\nдуб;30;21\nель;20;17\n": ("cp1251", "cp866"),
    "樹種;dbh;h\nブナ;30;21\nスギ;20;17\n": ("cp932", "gb18030"),
}


@pytest.mark.parametrize("text", TABLES)
@pytest.mark.parametrize(
    "form", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_note(text, form):
    assert decode(text.encode(form), None, []) == (text, [])


def test_valid_utf_8_is_never_misread():
    rng = np.random.default_rng(0)
    for _ in range(300):
        text = "".join(rng.choice(list("aZ1;,\n°²Ø±µéßłžД樹→€"), rng.integers(1, 60)))
        assert decode(text.encode(), None, []) == (text, [])


@pytest.mark.parametrize("text", list(TABLES)[:3])
def test_windows_western_code_page_is_told_with_a_note(text):
    found, notes = decode(text.encode("cp1252"), None, [])
    assert found == text
    assert "(encoding=...)" in notes[0]


@pytest.mark.parametrize(("text", "page"), [(t, p) for t, pages in TABLES.items() for p in pages])
def test_a_name_that_the_user_gives_picks_the_code_page(text, page):
    where, data = [f"1={text.splitlines()[2].split(';')[0]}"], text.encode(page)
    assert read_trees(data, where=where, encoding=page).height.tolist() == [17]
    if page in ("iso8859-2", "cp852", "cp866"):
        with pytest.raises(InputError, match="encoding"):
            read_trees(data, where=where, columns={"dbh": text.split(";")[1]})
    else:
        assert read_trees(data, where=where).height.tolist() == [17]


@pytest.mark.parametrize("page", ["cp1252", "mac_roman", "cp850"])
def test_a_known_header_picks_the_code_page(page):
    logs = read_logs("Name;Länge (m);Durchmesser (cm)\nFöhre;4,5;30\n".encode(page))
    assert (logs.id.tolist(), logs.length.tolist()) == (["Föhre"], [4.5])
