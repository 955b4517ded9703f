"""Small files, each with a habit seen in public data that is easily misread.

A case holds if its command gives the ``right`` figures, or refuses or warns in words that hold
``names``. With ``stop``, a warning is not enough. ``never`` is part of a command that would give a
wrong figure, and with the flags in ``told`` the figures must be right.
"""

from pathlib import Path

from cwdcore.errors import MOST_WARNINGS
from tests.dashboard.commands.running import (
    cases_of,
    each_case,
    has_figures,
    printed,
    run,
    trusting,
)

CASES = cases_of("misread")


def is_right(case, result):
    return "right" in case and has_figures(result, case["right"])


def warns(result, cause):
    """Whether a warning that the terminal shows names the `cause`."""
    return any(cause in warning for warning in result["warnings"][:MOST_WARNINGS])


@each_case(CASES)
def test_the_figure_is_right_or_the_cause_is_named(case):
    result = run(*case["args"])
    if is_right(case, result):
        return
    assert "names" in case, result
    if isinstance(result, str):
        assert case["names"] in words_of(result, case), result
    else:
        assert "stop" not in case, result
        assert warns(result, case["names"]), result


def words_of(refusal, case):
    """A refusal without the file's name, which may give the cause away."""
    path = Path(case["args"][1])
    return refusal.replace(str(path), "").replace(path.name, "")


@each_case([case for case in CASES if "never" in case])
def test_a_wrong_command_is_never_offered(case):
    assert case["never"] not in "".join(printed(*case["args"])[1:])


@each_case([case for case in CASES if "told" in case])
def test_the_owners_flags_give_the_figure(case):
    result = run(*case["args"], *case["told"])
    assert is_right(case, result), result


@each_case(CASES)
def test_whoever_takes_our_first_offer_each_time_gets_no_wrong_figure_in_silence(case):
    result = trusting(*case["args"])
    if isinstance(result, dict) and not is_right(case, result):
        assert warns(result, case["names"]), result
