"""Hints can be typed in any shell."""

import json
import re
import subprocess
import sys
from pathlib import Path

from cwdcore.files.questions import Answer, Question
from cwdcore.shell import shell_line
from dashboard.commands.output import with_flags

ROOT = Path(__file__).parents[2]
WORDS = ["dbh>=10", "length=Piece L", "Slope (%)", "a&b|c", "crew's", '3"', "$x", "C:\\a b\\", ""]


def test_this_systems_shell_hands_each_word_on_unchanged(tmp_path):
    echo = "import json, sys; print(json.dumps(sys.argv[1:]))"
    line = shell_line([sys.executable, "-c", echo, *WORDS])
    assert json.loads(subprocess.check_output(line, shell=True, cwd=tmp_path)) == WORDS
    assert list(tmp_path.iterdir()) == []


def test_an_answer_is_offered_in_double_quotes():
    question = Question("Which?", [Answer("Large", where=["dbh>=10", "site=Low Wood"])])
    assert with_flags(question.note) == 'Which? Large (--where "dbh>=10" --where "site=Low Wood").'


def test_no_page_or_message_puts_an_argument_in_single_quotes():
    patterns = "README.md", "docs/*.md", "cwdcore/**/*.py", "dashboard/**/*.py"
    texts = (path.read_text("utf-8") for pattern in patterns for path in ROOT.glob(pattern))
    quoted = re.compile(r"(?:--[a-z-]+|pip install) (?:\w+=)?'.*")
    assert [found for text in texts for found in quoted.findall(text)] == []
