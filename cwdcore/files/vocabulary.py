"""The quantities that a column can hold, and the words that people use for them."""

import re
from typing import NamedTuple

FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
"""How a cell starts if a spreadsheet would run it."""


class Role(NamedTuple):
    """What a column holds. `kind` picks its units; `phrases` are its names, in `WORDS`' terms.

    A phrase's words may come in any order. Those after a semicolon are second choices.
    """

    label: str
    kind: str
    phrases: str


ROLES = {
    "id": Role("Name", "text", "id, tag; number, log, tree"),
    "point": Role("Point", "text", "point, point id, point number, point point"),
    "site": Role("Site", "text", "site, site id, site number, year"),
    "species": Role("Species", "text", "species, species id"),
    "x": Role("x", "position", "x, mid x; east"),
    "y": Role("y", "position", "y, mid y; north"),
    "butt_x": Role("Butt x", "position", "butt x, first x; butt east, first east"),
    "butt_y": Role("Butt y", "position", "butt y, first y; butt north, first north"),
    "top_x": Role("Top x", "position", "top x, second x, end x; top east, second east, end east"),
    "top_y": Role(
        "Top y", "position", "top y, second y, end y; top north, second north, end north"
    ),
    "longitude": Role("Longitude", "angle", "longitude"),
    "latitude": Role("Latitude", "angle", "latitude"),
    "butt_longitude": Role("Butt longitude", "angle", "butt longitude, first longitude"),
    "butt_latitude": Role("Butt latitude", "angle", "butt latitude, first latitude"),
    "top_longitude": Role(
        "Top longitude", "angle", "top longitude, second longitude, end longitude"
    ),
    "top_latitude": Role("Top latitude", "angle", "top latitude, second latitude, end latitude"),
    "azimuth": Role("Azimuth to it", "angle", "azimuth, azimuth point, azimuth mid, azimuth butt"),
    "distance": Role(
        "Distance to it", "position", "distance, distance point, distance mid, distance butt"
    ),
    "angle": Role("Angle from +x", "angle", "angle"),
    "bearing": Role("Bearing", "angle", "bearing, bearing azimuth, bearing angle"),
    "length": Role("Length", "length", "length"),
    "diameter": Role("Diameter", "diameter", "diameter, diameter crossing, diameter point"),
    "butt_diameter": Role(
        "Butt diam.", "diameter", "butt diameter, butt, max diameter, first diameter, end first"
    ),
    "mid_diameter": Role("Mid diam.", "diameter", "mid diameter, mid, mean diameter"),
    "top_diameter": Role(
        "Top diam.", "diameter",
        "top diameter, top, min diameter, second diameter, end second, end diameter",
    ),
    "dbh": Role("Dbh", "diameter", "dbh, dbh diameter, diameter breast height"),
    "height": Role("Height", "length", "height"),
    "breast_height": Role("Breast height", "length", "breast height"),
    "station": Role("Station", "length", "cut height, cut distance"),
    "station_diameter": Role("Diam. there", "diameter", "cut diameter"),
    "section": Role("Section no.", "number", "bolt number"),
    "section_from": Role("Section from", "length", "first distance, first height, first length"),
    "section_to": Role("Section to", "length", "second distance, second height, second length"),
    "limb": Role("Limb", "text", "limb, limb id, limb number"),
    "depth": Role("Depth", "diameter", "depth diameter"),
    "bore": Role("Bore", "diameter", "bore, bore diameter, hollow diameter"),
    "depth_ratio": Role("Depth ÷ width", "number", "depth ratio"),
    "bore_ratio": Role("Bore ÷ width", "number", "bore ratio"),
    "tip_cut": Role("Tip cut", "number", "top cut ratio"),
    "taper": Role("Taper r", "number", "taper, taper r, solid type"),
    "bulk_density": Role("Bulk density", "density", "bulk density, specific gravity; density"),
    "carbon_fraction": Role("Carbon fraction", "share", "carbon fraction"),
    "count": Role("Count", "number", "count, number logs, n logs; n, logs"),
    "tilt": Role("Tilt", "angle", "tilt, tilt angle"),
    "crossing_angle": Role("Crossing angle", "angle", "crossing angle"),
    "inside_from": Role("Inside from", "length", "inside first"),
    "inside_to": Role("Inside to", "length", "inside second"),
    "critical_length": Role("Critical length", "length", "critical length, critical distance"),
    "critical_height": Role("Critical height", "length", "critical height, sampled height"),
    "paired_height": Role("Paired height", "length", "paired height"),
    "drawn_height": Role("Drawn height", "length", "drawn height"),
    "sighted_diameter": Role("Sighted diam.", "diameter", "sighted diameter, diameter there"),
    "line_length": Role("Line length", "length", "point length"),
    "line_angle": Role("Angle to line", "angle", "point angle, angle second point"),
    "form_factor": Role("Form factor", "number", "form factor"),
    "correction": Role("Correction", "number", "correction, correction factor, slope factor"),
}  # fmt: skip

GEOGRAPHIC = tuple(role for role in ROLES if role.endswith(("longitude", "latitude")))

_SPELLINGS = {
    "id": "id ident identifier name label code",
    "tag": "tag",
    "number": "number no nr num numero nummer",
    "log": "log piece cwd dw deadwood",
    "tree": "tree stem baum arbre arbol",
    "logs": "logs pieces trees stems hits",
    "point": "point pt plot transect line station sample subplot punkt parcela placette",
    "site": "site stand block compartment stratum forest",
    "year": "year census",
    "species": "species spp sp spcd art baumart essence especie",
    "x": "x gx px",
    "y": "y gy py",
    "east": "east easting rechtswert",
    "north": "north northing hochwert",
    "longitude": "longitude lon lng long",
    "latitude": "latitude lat",
    "azimuth": "azimuth azimut azi az azm azim",
    "distance": "distance dist distanz entfernung distancia",
    "angle": "angle winkel angulo",
    "bearing": "bearing brg heading direction dir orientation compass richtung",
    "length": "length len l lgth lenght länge laenge longueur lunghezza längd lengde pituus "
    "comprimento długość délka lengte",
    "diameter": "diameter diam dia d diamètre diámetro durchmesser średnica läpimitta průměr "
    "girth circumference circ umfang",
    "dbh": "dbh bhd dap dhp dbhob gbh cbh",
    "height": "height ht h hgt höhe hoehe hauteur altura altezza höjd høyde korkeus wysokość",
    "butt": "butt large larger big thick base basal bottom lower root lg",
    "top": "top small smaller thin tip upper sm",
    "mid": "mid middle midpoint centre center central mitte mitten",
    "mean": "mean average avg",
    "max": "max maximum",
    "min": "min minimum",
    "first": "1 a first start begin from",
    "second": "2 b second to stop",
    "third": "3 third",
    "zeroth": "0",
    "hollow": "hollow cavity inner",
    "depth": "depth vertical",
    "end": "endpoint",
    "crossing": "crossing cross intersection intersect intercept perpendicular perp foot",
    "tilt": "tilt inclination incline incl lean dip neigung",
    "count": "count cnt tally tallied quantity qty frequency freq anzahl",
    "bulk": "bulk wood basic",
    "density": "density dens rho dichte",
    "fraction": "fraction frac content concentration",
    "": "of at the in total tot coord coords coordinate position pos utm local horizontal "
    "rel relative horiz measured fall ob ub ib",
}
_PLAIN = """
    end breast taper r solid type specific gravity carbon n inside correction factor slope cut bolt
    limb bore ratio critical sampled paired drawn sighted there form
"""
WORDS = {
    **{word: word for word in _PLAIN.split()},
    **{word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()},
}
"""Each spelling, and the word that it stands for; nothing, for those that add no meaning."""

ABBREVIATIONS = {
    "led": "butt d", "sed": "top d", "db": "butt d", "du": "top d", "dt": "top d",
    "dbutt": "butt d", "dbase": "butt d", "dtop": "top d", "dmid": "mid d",
    "buttd": "butt d", "topd": "top d", "midd": "mid d",
    "dmax": "max d", "dmin": "min d", "dbh": "dbh", "d13": "dbh", "d130": "dbh",
    "tipcut": "top cut ratio", "sg": "specific gravity",
    "cfrac": "carbon fraction", "cfraction": "carbon fraction", "nlogs": "count",
    "xcoord": "x", "ycoord": "y", "xpos": "x", "ypos": "y", "xutm": "x", "yutm": "y",
    "utme": "east", "utmn": "north", "starte": "first east", "startn": "first north",
    "ende": "end east", "endn": "end north",
    "xa": "first x", "ya": "first y", "xb": "second x", "yb": "second y",
    "htot": "height", "toth": "height",
    "transdia": "diameter crossing", "actualht": "height",
}  # fmt: skip
"""Whole headers, without their spaces and unit, and what they are short for."""

GERMAN = {"azimut", "richtung", "winkel", "neigung"}
"""Beside these, "Grad" is degrees."""

GIRTHS = {"girth", "circumference", "circ", "umfang", "gbh", "cbh"}

_UNIT_SPELLINGS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "dm": "dm",
    "m": "m metre metres meter meters",
    "km": "km",
    "in": "in inch inches",
    "ft": "ft feet",
    "yd": "yd yard yards",
    "degrees": "deg degs degree degrees",
    "radians": "rad rads radian radians",
    "grads": "gon gons grad grads gradian gradians",
    "%": "pct percent perc",
    "kg/m³": "kgm",
    "g/cm³": "gcm",
    "lb/ft³": "lbft",
}
UNITS = {word: unit for unit, words in _UNIT_SPELLINGS.items() for word in words.split()}

SUMS = "total|totals|subtotal|totale|sum|summe|gesamt|ergebnis|somme|suma|razem|summa|yhteensä"
MEANS = "mean|average|avg|mittelwert|moyenne"
SPREADS = r"min(imum)?|max(imum)?|median|sd|st(an)?d(ard)?\W*(dev(iation)?)?|stdev|variance"
"""Patterns for the label of a row of sums, of means, or of the other statistics beside them."""

DITTOS = frozenset({"", "-", "–", '"', "''", "〃", "″", "”", "ditto", "do."})
"""Cells that mean "as in the row above" in a column of names."""
