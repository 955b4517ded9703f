"""A student who has the sheet's HTML and nothing else. Nothing here comes from cwdlab."""

import html
import json
import math
import re
import statistics


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def evaluated(formula, readings):
    """Such as "7.64 × V ÷ dbh²"."""
    result = 1.0
    for sign, name, squared in re.findall(r"([×÷]) ([\w.,]+?)(²?)(?= |$)", f"× {formula}"):
        factor = readings[name] if name in readings else float(name.replace(",", ""))
        result *= factor ** ((2 if squared else 1) * (1 if sign == "×" else -1))
    return result


class Paper:
    """What can be read on a sheet."""

    def __init__(self, page):
        self.page, text = page, words(page)
        self.limit = self._bold("test").removeprefix("s ≤ ").removesuffix(" m")
        self.adds = self._bold("adds")
        least = re.search(r"and d ≥ (\S+) cm", text)
        self.least = float(least[1]) if least else 0
        self.points = int(re.search(r"Your cruise has (\d+) points", text)[1])
        self.margin = float(re.search(r"E is (\S+) % of the mean", text)[1]) / 100
        header, *rows = self._table("t")
        column = header.index(re.search(r"Find the (\d+ %) confidence", text)[1])
        self.t = {row[0]: float(row[column]) for row in rows}
        header, *rows = self._table("readings")
        self.in_cm = [name.split()[0] for name in header if "(cm)" in name]
        self.symbols = [name.split()[0] for name in header[2:-1]]
        self.rows = [self.row(row) for row in rows if len(row) == len(header) and row != header]

    def _bold(self, name):
        return words(re.search(rf'<b class="{name}">(.*?)</b>', self.page)[1])

    def _table(self, name):
        tables = "".join(re.findall(rf'<table class="{name}">.*?</table>', self.page))
        rows = re.findall(r"<tr>(.*?)</tr>", tables)
        return [list(map(words, re.findall(r"<t[dh]\b.*?</t[dh]>", row))) for row in rows]

    def row(self, cells):
        """The point, the stem and the readings in a line of the table, or of the CSV file."""
        readings = dict(zip(self.symbols, map(float, cells[2:-1]), strict=True))
        return int(cells[0]), int(cells[1]), readings

    def in_metres(self, read):
        return read | {name: read[name] / 100 for name in self.in_cm}

    def is_in(self, read, convert=True, limit_decimals=9):
        limit = evaluated(self.limit, self.in_metres(read) if convert else read)
        return read["s"] <= round(limit, limit_decimals) and read.get("d", math.inf) >= self.least

    def file(self, answers, saved="2027-03-01T12:00:00.000Z", **changes):
        """The text of the file to hand in."""
        names = ("assignment", "student", "sheet")
        who = {n: html.unescape(re.search(f'data-{n}="(.*?)"', self.page)[1]) for n in names}
        return json.dumps(
            {"cwdlab_answers": 1, **who, "saved": saved, "answers": answers} | changes
        )


def work(paper, *slips, figures=4, limit_decimals=9, wrong=None):
    """Every answer as text, by its box's name. Each is rounded, and later ones are worked from it.

    `wrong` has, by a box's name, a function that spoils its answer.
    """
    answers = {}

    def write(name, answer):
        answer = (wrong or {}).get(name, lambda right: right)(answer)
        if isinstance(answer, bool):
            answers[name] = "in" if answer else "out"
            return answer
        if name != "needed":
            answer = float(f"{answer:.{figures}g}")
        answers[name] = str(answer)
        return answer

    sums = dict.fromkeys(range(1, paper.points + 1), 0.0)
    for point, stem, read in paper.rows:
        if write(f"call-{stem}", paper.is_in(read, "cm in calls" not in slips, limit_decimals)):
            sums[point] += evaluated(paper.adds, read if "cm" in slips else paper.in_metres(read))
    values = [write(f"value-{point}", value) for point, value in sums.items()]
    if "zeros" in slips:
        values = [value for value in values if value]
    n = len(values)
    mean = write("mean", statistics.mean(values))
    sd = write("sd", statistics.pstdev(values) if "n" in slips else statistics.stdev(values))
    se = write("se", sd if "sd" in slips else sd / math.sqrt(n))
    t = write("t", paper.t["∞"] if "z" in slips else paper.t[str(n - 1)])
    multiplier = paper.t["∞"] if "z in interval" in slips else t
    half = multiplier * (sd if "sd in interval" in slips else se)
    write("low", mean - half)
    write("high", mean + half)
    write("needed", math.ceil((multiplier * sd / (paper.margin * mean)) ** 2))
    return answers
