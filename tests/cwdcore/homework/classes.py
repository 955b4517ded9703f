"""Assignments, rosters and sheets for tests."""

from dataclasses import replace
from functools import cache

from cwdcore.homework.assignment import read_assignment
from cwdcore.homework.record import new_record, with_roster
from cwdcore.homework.roster import read_roster
from dashboard.homework.assignments import load_assignment

BUILT_IN = ["line-intersect", "pds-cruise", "prism-cruise"]
SECRET = "0123456789abcdef" * 4


def roster_text(ids):
    return "id,name\n" + "".join(f"{id},Student {str(id).lower()}\n" for id in ids)


def roster(ids):
    return read_roster(roster_text(ids).encode(), "roster.csv")


def own_assignment(settings, top=""):
    return read_assignment(
        f'format = 1\ntitle = "Mine"\n{top}\n[settings]\n{settings}'.encode(), "own"
    )


def record_of(assignment, ids, secret=SECRET):
    empty = replace(new_record(assignment, roster(ids)), secret=secret)
    return with_roster(empty, assignment, roster(ids))


@cache
def built_in_record(name, students=8):
    return record_of(load_assignment(name), range(1, students + 1))
