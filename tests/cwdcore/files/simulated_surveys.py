"""Surveys with a known estimate, written as their owners might write them."""

import csv
import io
import math
from datetime import date, timedelta
from itertools import product

import numpy as np

import cwdcore as cwd

HEADERS = {
    "english": "year site plot transect stratum stratum_area_ha species decay_class crew tag",
    "everyday": "meas_period unit_name perm_plot line_no zone zone_ha Spp DecayCl observer tree_no",
    "german": "Aufnahme Revier Probekreis Linie Schicht Schicht_Fl Holzart Zersetzung Trupp Nr",
    "turkish": "olcum bolge deneme hat tabaka buyukluk tur curume ekip sira",
    "nonsense": "qa qb qc qd qe qf qg qh qi qj",
}
COLUMNS = ("visit", "site", "plot", "line", "stratum", "area", "species", "decay", "crew", "tag")
SPECIES = ["Picea abies", "Fagus sylvatica", "Quercus robur", "Betula pendula"]
VISITS = {
    "years": lambda v, late: 2009 + 5 * v,
    "iso": lambda v, late: date(2009 + 5 * v, 6, 20) + timedelta(late),
    "dotted": lambda v, late: f"{date(2009 + v, 6, 20) + timedelta(late):%d.%m.%Y}",
    "american": lambda v, late: f"{date(2009 + v, 6, 2) + timedelta(late):%m/%d/%Y}",
    "numbers": lambda v, late: v + 1,
    "codes": lambda v, late: f"T{v}",
    "words": lambda v, late: ("once", "sonra", "daha sonra")[v],
}
ORDERS = {
    "visits": ("visit", "site", "plot", "line"),
    "plots": ("site", "plot", "visit", "line"),
    "lines": ("site", "plot", "line", "visit"),
    "tags": ("site", "plot", "line", "tag", "visit"),
    "species": ("species", "visit", "site", "plot", "line"),
    "shuffled": (),
}
METHODS = {"lis2": {"transect": 25}, "plot": {"radius": 10}, "hps": {"baf": 3}}


class Survey:
    """Visits × sites × plots × lines, with empty ones, and columns that only describe pieces."""

    def __init__(self, seed):
        rng = self.rng = np.random.default_rng(seed)
        name = self.pick(METHODS)
        self.method = cwd.method(name, **METHODS[name])
        self.attribute = "volume" if name == "lis2" else "basal_area"
        self.visits, self.sites, self.lines = (self.pick([1, 1, 2, 3]) for _ in range(3))
        self.plots = int(rng.integers(4, 10))
        self.restart = self.sites > 1 and rng.random() < 0.5
        self.areas = (
            rng.integers(20, 400, self.sites) + 0.5
            if self.sites > 1 and rng.random() < 0.4
            else None
        )
        self.language, self.order, self.style = (
            self.pick(HEADERS),
            self.pick(ORDERS),
            self.pick(VISITS),
        )
        self.header = dict(zip(COLUMNS, HEADERS[self.language].split(), strict=True))
        self.values = np.zeros((self.visits, self.sites, self.plots))
        self.rows, mean = [], self.pick([1.5, 4, 8])
        for site, plot, line in product(*map(range, (self.sites, self.plots, self.lines))):
            count = rng.poisson(mean) * (rng.random() > 0.1)
            pieces = [
                {"tag": tag + 1, "size": rng.uniform(8, 50), "species": self.pick(SPECIES)}
                for tag in range(count)
            ]
            for visit in range(self.visits):
                self._visit(visit, site, plot, line, [p for p in pieces if rng.random() < 0.9])

    def pick(self, choices):
        return list(choices)[self.rng.integers(len(choices))]

    def _visit(self, visit, site, plot, line, pieces):
        place = {"visit": visit, "site": site, "plot": plot, "line": line}
        for piece in pieces:
            size = round(piece["size"] + visit, 1)
            self.rows.append(place | piece | {"size": size, "decay": self.pick("12345")})
            each = {
                "lis2": math.pi**2 * size**2 / (8 * 25),
                "plot": size**2 / (4 * 10**2),
                "hps": 3,
            }
            self.values[visit, site, plot] += each[self.method.name] / self.lines
        if not pieces:
            self.rows.append(place | {"tag": 0, "size": "", "species": "", "decay": ""})

    def truth(self, visit):
        """The mean and its SE, among plots, by Cochran's formulas."""
        values = self.values[visit]
        if self.areas is None:
            return values.mean(), values.std(ddof=1) / math.sqrt(values.size)
        weights = self.areas / self.areas.sum()
        variance = weights**2 @ values.var(axis=1, ddof=1) / self.plots
        return weights @ values.mean(axis=1), math.sqrt(variance)

    @property
    def structure(self):
        """The columns that change the estimate, other than the plot's."""
        has = {"visit": self.visits > 1, "line": self.lines > 1, "area": self.areas is not None}
        has[self.upper] = self.restart or self.areas is not None
        return [name for name, there in has.items() if there]

    @property
    def upper(self):
        return "site" if self.areas is None else "stratum"

    def written(self):
        """The survey as CSV."""
        rows = [self.rows[i] for i in self.rng.permutation(len(self.rows))]
        rows.sort(key=lambda row: [row[name] for name in ORDERS[self.order]])
        decoys = [name for name in ("species", "decay", "crew", "tag") if self.rng.random() < 0.6]
        decoys += [self.order.removesuffix("s" * (self.order == "tags"))] * (
            self.order in ("tags", "species")
        )
        names = list(
            dict.fromkeys([*self.structure, *[self.upper] * (self.sites > 1), "plot", *decoys])
        )
        self.rng.shuffle(names)
        file = io.StringIO()
        writer = csv.writer(file)
        writer.writerow([*(self.header[name] for name in names), "diameter_cm"])
        for row in rows:
            plot = row["plot"] + 1 + (0 if self.restart else 20 * row["site"])
            cells = row | {
                "visit": VISITS[self.style](row["visit"], 2 * row["plot"] + row["site"]),
                self.upper: "ABC"[row["site"]],
                "area": self.areas is not None and self.areas[row["site"]],
                "plot": plot,
                "line": row["line"] + 1,
                "crew": ("AB", "CD", "EF")[(plot // 3 + row["visit"]) % 3],
                "tag": row["tag"] or "",
            }
            writer.writerow([*(cells[name] for name in names), row["size"]])
        return file.getvalue().encode()

    def roles(self, headers):
        """What the survey's owner says of the columns with those headers."""
        true = {"plot": "point", "area": "stratum_area", "species": "species", "tag": "id"}
        true |= {name: name for name in ("visit", "site", "line", "stratum")}
        names = [name for name in COLUMNS if self.header[name] in headers]
        roles = {true[name]: self.header[name] for name in names if name in true}
        if "stratum" in roles and self.restart:
            roles["site"] = roles["stratum"]
        if unused := [self.header[name] for name in names if name not in true]:
            roles["unused"] = "+".join(unused)
        return roles
