"""A simulated crew that knows no method. It reads a printed card, and does what that says.

It knows the meanings of a few phrases, and how to take those measurements on a hillside. In the
woods it writes only the sheet's columns, and in the office it sees only the sheet. A new method
may need a new phrase here, and nothing else.
"""

import html
import math
import re
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

FOOT, INCH, POUND = 0.3048, 0.0254, 0.45359237
SI = {"": 1, "°": 1, "m": 1, "m²": 1, "m³": 1, "cm": 0.01, "kg/m³": 1, "in": INCH}
SI |= {"ft": FOOT, "ft²": FOOT**2, "ft³": FOOT**3, "lb/ft³": POUND / FOOT**3}
PER_M2 = {"ha": 1e4, "acre": 43_560 * FOOT**2}
FUNCTIONS = {
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "sqrt": math.sqrt,
    "ln": math.log,
}
_SIGNS = str.maketrans({"×": "*", "÷": "/", "−": "-", "²": "**2", "√": "sqrt", ",": ""})


class Borderline(Exception):
    """A stem is so nearly in or out that the card's rounding could decide."""


class Out(Exception):
    """The distance that the card asks for does not exist."""


@cache
def _compiled(formula):
    return compile(formula.translate(_SIGNS), formula, "eval")


class Symbols(dict):
    """Values by symbol, found when a formula first asks for them."""

    def __init__(self, find, known=()):
        super().__init__(FUNCTIONS, **dict(known))
        self._find = find

    def __missing__(self, name):
        self[name] = self._find(name, self)
        return self[name]

    def value(self, formula):
        return eval(_compiled(formula), {}, self)

    def holds(self, comparison):
        left, sign, right = re.fullmatch(r"(.+) ([≤≥<]) (.+)", comparison).groups()
        left, right = self.value(left), self.value(right)
        if math.isclose(left, right, rel_tol=3e-4):
            raise Borderline
        return left > right if sign == "≥" else left < right


def _text(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup.replace("<sub>", "_")))


class Card:
    """What is printed."""

    def __init__(self, markup):
        def found(pattern, within=markup):
            return [_text(part) for part in re.findall(pattern, within)]

        guide, sheet = markup.split('class="sheet"')
        self.text = _text(markup.replace("</p>", " "))
        (test,) = found(r'<b class="test">(.*?)</b>')
        self.tests = test.split(" and ")
        self.worths = [
            (found(r'"where">(.*?)</b>', line), *found(r'"adds">(.*?)</b>', line))
            for line in re.findall(r'<p class="worth">.*?</p>', markup)
        ]
        entries = re.findall(
            r"<dt>(.*?)(?:<span[^>]*> \((.*?)\)</span>)?</dt><dd>(.*?)</dd>", markup
        )
        self.legend = {_text(name): (_text(meaning), SI[unit]) for name, unit, meaning in entries}
        self.headings = found(r'<th scope="col">(.*?)</th>', sheet)
        symbols = found(r"<td>(.*?)</td>", "".join(re.findall(r'"symbols">.*?</tr>', sheet)))
        self.columns = {s: h for s, h in zip(symbols, self.headings, strict=False) if s}
        self.level = {"with the tape level": True, "along the ground": False}[
            self.says(r"Take distances and angles (.*?)\.")[1]
        ]
        slopes = found(r"<td>(.*?)</td>", "".join(re.findall(r'"slopes">.*?</table>', guide)))
        third = len(slopes) // 3
        self.factors = dict(zip(slopes[:third], map(float, slopes[2 * third :]), strict=True))
        unit, area = self.says(r"at a point, in (\S+)/(\w+):").groups()
        self.to_si = {**SI, "kg": 1, "lb": POUND, "logs": 1, "trees": 1}[unit] / PER_M2[area]
        self.table_headings = found(r'<th scope="col">(.*?)</th>', guide)[:2]
        rows = re.findall(r'<th scope="row">(≥ )?([\d.]+)</th><td>([\d.,]+)<', guide)
        self.table = [(bool(up), float(size), value.replace(",", "")) for up, size, value in rows]
        self.command = "".join(found(r"<code>(.*?)</code>"))

    def says(self, pattern):
        return re.search(pattern, self.text)

    def meaning(self, name, phrases, *arguments):
        """A symbol's value in the card's units, from the first of `phrases` that defines it."""
        meaning, unit = self.legend[name]
        for pattern, measure in phrases.items():
            if match := re.fullmatch(pattern, meaning):
                return measure(*arguments, *match.groups()) / unit
        raise AssertionError(f"The crew does not understand {name}: {meaning}")


def si(quantity):
    amount, unit = quantity.replace(",", "").split()
    return float(amount) * SI[unit]


# In the woods. Places are complex numbers, in the plane in which the tape is held.


def diameter(stem, share):
    """At a `share` of the length from the butt."""
    return stem.top + (stem.butt - stem.top) * max(1 - share, 0) ** (2 / stem.form)


def _cross(a, b):
    return (a.conjugate() * b).imag


def _acute(a, b):
    return math.degrees(math.asin(min(abs(_cross(a, b)) / abs(a * b), 1)))


def _abreast(at):
    """The point along and across the log, in its lengths from the butt."""
    return (at.point - at.stem.start) / (at.stem.end - at.stem.start)


def _foot(at):
    if not 0 <= _abreast(at).real <= 1:
        raise Out
    return _abreast(at).real


def _crossing(at):
    """The share of the log's length, and the distance along the leg."""
    axis, to_butt = at.stem.end - at.stem.start, at.stem.start - at.point
    share, far = (_cross(to_butt, side) / _cross(at.leg, axis) for side in (at.leg, axis))
    if not (0 <= share <= 1 and far >= 0):
        raise Out
    return share, far


def _on_axis(at, share):
    return at.stem.start + min(max(share, 0), 1) * (at.stem.end - at.stem.start)


def _in_plot(at, which):
    radius = si(at.card.says(r"Plot radius R: ([\d.]+ (m|ft))")[1]) / abs(
        at.stem.end - at.stem.start
    )
    half = math.sqrt(max(radius**2 - _abreast(at).imag ** 2, 0))
    share = _abreast(at).real + (half if which == "last" else -half)
    return min(max(share, 0), 1) * at.stem.length


def _from_line(at):
    beside = (_on_axis(at, 0.5) - at.point) / at.leg
    if abs(beside.real) > at.half_line:
        raise Out
    return abs(beside.imag)


def _height(at, text):
    """A quantity, or a formula in the card's unit of length."""
    given = re.fullmatch(r"[\d.]+ (m|ft)", text)
    return si(text) if given else at.symbols.value(text) * at.card.legend["s"][1]


def _height_of(at, formula):
    wanted = (
        at.symbols.value(formula) * at.card.legend["d_0" if "d_0" in at.card.legend else "dbh"][1]
    )
    return at.stem.length * brentq(lambda share: diameter(at.stem, share) - wanted, 0, 1)


def _tilt(at):
    return math.degrees(math.acos(min(abs(at.stem.on_map) / at.stem.length, 1)))


def _looks(at, share):
    """How wide the log looks there."""
    return diameter(at.stem, share) / abs(at.point - _on_axis(at, share))


def _widest(at):
    shares = np.linspace(0, 1, 41)
    best = max(shares, key=lambda share: _looks(at, share))
    near = max(best - 0.025, 0), min(best + 0.025, 1)
    found = minimize_scalar(lambda share: -_looks(at, share), bounds=near).x
    return max(best, found, key=lambda share: _looks(at, share))


def _critical_length(at, factor):
    def margin(share):
        return (
            _looks(at, share) * float(factor) * at.card.legend["s"][1] / at.card.legend["d"][1] - 1
        )

    shares = sorted([*np.linspace(0, 1, 41), _widest(at)])
    turns = [brentq(margin, a, b) for a, b in pairwise(shares) if margin(a) * margin(b) < 0]
    stretches = pairwise([0, *turns, 1])
    return at.stem.length * sum(b - a for a, b in stretches if margin((a + b) / 2) > 0)


def _critical_point(at):
    """The share of the length from the end that is aimed at, and from the butt."""
    angle = math.radians(float(at.card.says(r"side of the ([\d.]+)° angle")[1]))
    first, other = (at.stem.end, at.stem.start)[:: 1 if at.aim == "top" else -1]

    def gap(share):
        return (
            abs(np.angle((first + share * (other - first) - at.point) / (first - at.point))) - angle
        )

    share = brentq(gap, 0, 1)
    return share, 1 - share if at.aim == "top" else share


def _nested_radius(dbh, inner, first, middle, second, outer):
    return si(inner if dbh < si(first) else middle if dbh < si(second) else outer)


NESTED = r"(.*) if dbh is under (.*), (.*) if under (.*), or else (.*)"
WRAPPED = r"u \+ 0.5, less 1 if that is 1 or more"
FORMULA = r"([^ ]+ [−÷] .*)"
IN_THE_WOODS = {
    r"the log's length, along it|its height": lambda at: at.stem.length,
    r"the level distance between its ends": lambda at: abs(at.stem.on_map),
    r"its diameter at the (?:butt|ground)": lambda at: at.stem.butt,
    r"its diameter at (?:mid-length|half its height)": lambda at: diameter(at.stem, 0.5),
    r"its diameter at the top": lambda at: at.stem.top,
    r"its diameter at a height of (.*)": lambda at, height: diameter(
        at.stem, _height(at, height) / at.stem.length
    ),
    r"the diameter at the perpendicular": lambda at: diameter(at.stem, _foot(at)),
    r"the diameter at the crossing": lambda at: diameter(at.stem, _crossing(at)[0]),
    r"the height at which its diameter is (.*)": _height_of,
    r"its form, (.*); 4 if blank": lambda at, formula: at.symbols.value(formula),
    r"dry wood's density; .*": lambda at: at.stem.density,
    r"carbon's share of it; .*": lambda at: at.stem.carbon,
    r"from the point to the log's axis, at right angles \(none: it is out\)": lambda at: abs(
        at.point - _on_axis(at, _foot(at))
    ),
    r"from the point to the nearest part of the log's axis": lambda at: abs(
        at.point - _on_axis(at, _abreast(at).real)
    ),
    r"from the point to (?:the centre of the butt|the tree's centre)": lambda at: abs(
        at.point - at.stem.start
    ),
    r"from the point to the centre of the top": lambda at: abs(at.point - at.stem.end),
    r"from the point to the log's axis at mid-length": lambda at: abs(at.point - _on_axis(at, 0.5)),
    r"from the line, at right angles, to the (?:log's axis at mid|tree's centre).*": _from_line,
    r"along a leg, to where it crosses the log's axis .*": lambda at: _crossing(at)[1],
    r"along the log, from the butt to its (first|last) part in the plot": _in_plot,
    r"the acute angle between log and leg|that angle along the ground.*": lambda at: _acute(
        at.stem.end - at.stem.start, at.leg
    ),
    r"the acute angle between log and line, by compass": lambda at: _acute(at.stem.on_map, at.leg),
    r"the log's tilt from the horizontal": _tilt,
    r"the log's tilt from the plane of the ground": lambda at: 0.0,
    r"the whole line's length on the map": lambda at: at.line_length,
    r"a height drawn afresh for each tree, evenly from 0 to (.*)": lambda at, top: (
        at.draw * _height(at, top)
    ),
    r"from the point to the place on the log's axis that looks widest": lambda at: abs(
        at.point - _on_axis(at, _widest(at))
    ),
    r"the diameter at that place": lambda at: diameter(at.stem, _widest(at)),
    r"the length of all places on the log at which s ≤ (.*) × d": _critical_length,
    r"the diameter at the critical point": lambda at: diameter(at.stem, _critical_point(at)[1]),
    r"along the log, from that end to the critical point": lambda at: (
        at.stem.length * _critical_point(at)[0]
    ),
    NESTED: lambda at, *steps: _nested_radius(at.symbols["dbh"] * at.card.legend["dbh"][1], *steps),
    WRAPPED: lambda at: (at.symbols["u"] + 0.5) % 1,
    FORMULA: lambda at, formula: at.symbols.value(formula),
}
PIVOTS = {
    "the foot of the perpendicular": _foot,
    "the crossing": lambda at: _crossing(at)[0],
    "the log's midpoint": lambda at: 0.5,
    "the butt": lambda at: 0,
    "the tree": lambda at: 0,
}


class Crew:
    """A crew with a `card`, among `stems` on a tract that rises to the north.

    `dice(x, y, stem)` is the random number that comes up at a place, for the point or for a stem.
    """

    def __init__(self, card, stems, bounds, slope, dice):
        self.card, self.bounds, self.slope, self.dice = card, bounds, slope, dice
        self.stretch = 1 if card.level else 1 / math.cos(math.radians(slope))
        self.stems = [self._found(stems, i) for i in range(len(stems))]

    def _laid(self, place):
        return complex(place.real, place.imag * self.stretch)

    def _found(self, stems, i):
        heading = np.exp(1j * math.radians(stems.angle[i]))
        rise = heading.imag * math.tan(math.radians(self.slope))
        on_map = heading * stems.length[i] / math.hypot(1, rise) * (stems.kind == "logs")
        middle = complex(stems.x[i], stems.y[i])
        return SimpleNamespace(
            number=i,
            on_map=on_map,
            start=self._laid(middle - on_map / 2),
            end=self._laid(middle + on_map / 2),
            length=stems.length[i],
            butt=stems.butt_diameter[i],
            top=stems.top_diameter[i],
            form=stems.taper[i],
            density=stems.bulk_density[i],
            carbon=stems.carbon_fraction[i],
        )

    def _lines(self, x, y):
        """The lines or legs to lay out, the ends to aim at, or one entry if there are none."""
        card, (west, south, east, north) = self.card, self.bounds
        if across := card.says(r"Run a line (east-west|north-south) through the point"):
            leg, length = (1, east - west) if across[1] == "east-west" else (1j, north - south)
            return [{"leg": complex(leg), "half_line": math.inf, "line_length": length}]
        if bearing := card.says(r"on compass bearing ([\d.]+)°"):
            first = self._laid(np.exp(1j * math.radians(90 - float(bearing[1]))))
        elif card.says("on a random bearing"):
            first = np.exp(2j * math.pi * self.dice(x, y, None))
        else:
            aimed = card.says(r"angle on the (top|butt)(?: and then on the (butt))?")
            return [{"aim": end} for end in aimed.groups() if end] if aimed else [{}]
        first = complex(first / abs(first))
        if line := card.says(r"Run a line of ([\d.]+ \w+), centred on the point"):
            return [{"leg": first, "half_line": si(line[1]) / 2}]
        turns = card.says(r"and then (.*?) anticlockwise")
        angles = [0, *map(float, re.findall(r"\d+", turns[1] if turns else ""))]
        if card.says("and then one the opposite way"):
            angles.append(180)
        return [{"leg": complex(first * np.exp(1j * math.radians(turn)))} for turn in angles]

    def _places(self, x, y):
        mirrored = self.card.says(
            "mirror the (point in each side and corner|line in the two sides)"
        )
        if not mirrored:
            return [(x, y)]
        west, south, east, north = self.bounds
        xs, ys = [x, 2 * west - x, 2 * east - x], [y, 2 * south - y, 2 * north - y]
        if mirrored[1].startswith("line"):
            xs, ys = ([x], ys) if self.card.says("east-west") else (xs, [y])
        return [(a, b) for a in xs for b in ys]

    def _count(self, at):
        walk = self.card.says(r"Walk from the (point|line) to (.*?), and as far again")
        pivot = _on_axis(at, PIVOTS[walk[2]](at))
        start = at.point
        if walk[1] == "line":
            start += ((pivot - start) / at.leg).real * at.leg
        end, (west, south, east, north) = 2 * pivot - start, self.bounds
        return 1 if west <= end.real <= east and south <= end.imag / self.stretch <= north else 2

    def _row(self, at):
        card = self.card
        at.symbols = Symbols(lambda name, _: card.meaning(name, IN_THE_WOODS, at))
        try:
            if not all(at.symbols.holds(test) for test in card.tests):
                return None
        except Out:
            return None
        row = {heading: at.symbols[name] for name, heading in card.columns.items()}
        if "Tag" in card.headings:
            row["Tag"] = f"T{at.stem.number}"
        if "Count" in card.headings:
            row["Count"] = self._count(at)
        if "Slope factor" in card.headings and self.slope:
            row["Slope factor"] = card.factors[f"{self.slope}°"]
        return row

    def tally(self, x, y):
        """The rows that are written at a point, each by its headings."""
        rows, lines = [], self._lines(x, y)
        draws_heights = "z" in self.card.legend
        twice = self.card.says(r"Test each tree again with [\d.]+ − z")
        for place in self._places(x, y):
            here = {"card": self.card, "point": self._laid(complex(*place))}
            for stem in self.stems:
                draw = self.dice(*place, stem.number) if draws_heights else 0
                rows += [
                    self._row(SimpleNamespace(stem=stem, draw=each, **here, **line))
                    for line in lines
                    for each in ([draw, 1 - draw] if twice else [draw])
                ]
        return [row for row in rows if row is not None]


# In the office

_SIZES = {
    "length": lambda d: 1,
    "volume": lambda d: math.pi / 4 * d**2,
    "coverage area": lambda d: d,
}
_SIZE = f"({'|'.join(_SIZES)})"


def _log(known):
    butt, middle, top = (known(name) for name in ("d_b", "d_m", "d_t"))
    form = 2 * math.log(0.5) / math.log((middle - top) / (butt - top))
    return SimpleNamespace(butt=butt, top=top, form=form, length=known("L"))


def _size(stem, size, start=0, stop=1):
    return stem.length * quad(lambda share: _SIZES[size](diameter(stem, share)), start, stop)[0]


def _part(known, size, side, transition):
    log = _log(known)
    wanted = min(max(si(transition), log.top), diameter(log, 0))
    at = brentq(lambda share: diameter(log, share) - wanted, 0, 1)
    return _size(log, size, *((0, at) if side == "thicker" else (at, 1)))


def _frustum(known, size, model):
    power = {"cone": 1, "paraboloid": 2}[model]
    butt, top = known("d_b") ** power, known("d_t") ** power
    return (
        known("L") * quad(lambda t: _SIZES[size]((top + (butt - top) * t) ** (1 / power)), 0, 1)[0]
    )


def _tree_volume(known):
    breast = si(known.card.legend["dbh"][0].rpartition(" of ")[2])
    base = known("dbh") / (1 - breast / known("H")) ** (2 / known("r"))
    return _size(SimpleNamespace(butt=base, top=0, form=known("r"), length=known("H")), "volume")


IN_THE_OFFICE = {
    rf"its {_SIZE}, by the taper curve .*": lambda known, size: _size(_log(known), size),
    rf"its {_SIZE}, as a (\w+) cut off at both ends": _frustum,
    rf"the {_SIZE} of the part (\w+) than (.*)": _part,
    rf"the {_SIZE} from l_1 to l_2, by the taper curve .*": lambda known, size: _size(
        _log(known), size, known("l_1") / known("L"), known("l_2") / known("L")
    ),
    r"0.5 if (.*) is between d_b and d_t, and otherwise 1": lambda known, transition: (
        0.5 if known("d_t") < si(transition) < known("d_b") else 1
    ),
    r"its volume, from dbh, H and r": _tree_volume,
    NESTED: lambda known, *steps: _nested_radius(known("dbh"), *steps),
    WRAPPED: lambda known: (known("u") + 0.5) % 1,
    FORMULA: lambda known, formula: known.symbols.value(formula) * known.unit,
}


class _Known:
    """A row of the sheet, whose symbols it gives in metres."""

    def __init__(self, card, row):
        written = {name: row[heading] for name, heading in card.columns.items()}
        self.card, self.symbols = card, Symbols(self._work_out, written)

    def _work_out(self, name, _):
        self.unit = self.card.legend[name][1]
        return self.card.meaning(name, IN_THE_OFFICE, self)

    def __call__(self, name):
        return self.symbols[name] * self.card.legend[name][1]


def by_hand(card, rows):
    """A point's estimate per square metre, in metric, from its rows and the printed sum."""
    total = 0
    for row in rows:
        symbols = _Known(card, row).symbols
        (adds,) = (adds for where, adds in card.worths if all(map(symbols.holds, where)))
        total += symbols.value(adds) * row.get("Count", 1) * row.get("Slope factor", 1)
    return total * card.to_si
