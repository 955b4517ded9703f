"""Tallies that are written on one line, with "/ " between their rows."""

import math

import pytest

import cwdcore as cwd
from cwdcore.files.questions import Question
from cwdcore.files.reading import read_tally
from cwdcore.tallies.estimates import estimate_tally

HPS, LINE = cwd.method("hps", baf=1), cwd.method("lis2", transect=20)
PER_SQUARE = math.pi**2 / (8 * 20)
"""m³/ha for each cm² of squared diameter on 20 m of line."""


def sheet(content):
    return content.replace("/ ", "\n").encode() if isinstance(content, str) else content


def tally(content, method=HPS, points=None, **options):
    return estimate_tally(read_tally(sheet(content), method, **options), points)


def values(result, attribute=None):
    return result.estimates[attribute or result.leading].values.tolist()


def question(content, method=HPS, **options):
    with pytest.raises(Question) as raised:
        tally(content, method, **options)
    return raised.value


def ready_answers(asked):
    return [answer.options for answer in asked.answers if not answer.unlikely]
