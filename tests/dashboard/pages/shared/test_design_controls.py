"""Every menu of methods is sorted into families."""

import re

import pytest

from cwdcore.methods import METHODS
from cwdcore.methods.families import OTHER
from dashboard.session.session import Session


@pytest.mark.parametrize("kind", ["logs", "trees"])
@pytest.mark.parametrize(
    ("query", "key"),
    [
        ({}, "method"),
        ({"page": "cruise"}, "method"),
        ({"page": "intervals"}, "method"),
        ({"page": "compare"}, "method"),
        ({"page": "compare"}, "add"),
        ({"page": "field", "topic": "tally"}, "method"),
        ({"page": "field", "topic": "card"}, "method"),
    ],
)
def test_each_method_stands_once_under_its_family(query, key, kind):
    session = Session(query | {"stems": kind, "count": "5", "cell": "2"})
    session.settle()
    menu = re.search(rf'<select[^>]*data-key="{key}".*?</select>', session.slots["sidebar"])[0]
    groups = re.findall(r'<optgroup label="(.*?)">(.*?)</optgroup>', menu)
    listed = [(name, title) for title, own in groups for name in re.findall(r'value="(\w+)"', own)]
    wanted = [(name, str(m.family)) for name, m in METHODS.items() if m.kind == kind]
    assert sorted(listed) == sorted(wanted)
    assert len(groups) == len({title for _, title in wanted} - {str(OTHER)})
