"""What is tried: the newest release's names, examples, commands and links, and some more."""

NAMES = {
    "cwdcore": """Tract.around Scenario.of Scenario.change
        Scenario.settings Scenario.surface Logs.amount Logs.total Logs.take Logs.replace
        Logs.true_surface_area Trees.amount Trees.total Trees.take Trees.replace Surface.zones
        Surface.tally_at Tract.within Logs.from_profiles Logs.from_limbs Logs.joined
        Trees.from_profiles Trees.joined Logs.cut Logs.above Logs.peak Logs.places Trees.diameter
        Trees.height_over""",
    "cwdcore.files.reading": "read_tally",
    "cwdcore.files.vocabulary": "ROLES",
    "cwdcore.inference.comparison": "compare",
    "cwdcore.inference.effort": "equal_effort",
    "cwdcore.inference.planner": "plan",
    "cwdcore.inference.samples": "draw_samples",
    "cwdcore.inference.sweeps": "sweep heat_map",
    "cwdcore.methods.base": """Term LogMethod.reach LogMethod.terms LogMethod.whole_stem
        LogMethod.outline LogMethod.area LogMethod.shadow_ratio LogMethod.random LogMethod.symmetric
        LogMethod.design_ratio LogMethod.bias_cause LogMethod.factor LogMethod.gear LogMethod.guides
        LogMethod.marks LogMethod.fitted LogMethod LogMethod.terms_per_tally LogMethod.critical
        LogMethod.takes LogMethod.refusal LogMethod.family""",
    "cwdcore.methods.shapes": "Box",
    "cwdcore.methods.upright": """TreeMethod TreeMethod.reach TreeMethod.sightings Disc Disc.radii
        Disc.inside""",
    "cwdcore.papers.reproduce": "reproduce",
    "cwdcore.parameters": "Number Integer Declared",
    "cwdcore.stereology.probes": "probe_trials",
    "dashboard.cli": "main",
    "dashboard.figures.style": "LOCK",
    "dashboard.shell.look": "Look",
}
"""By module, the names that the docs use, beside those of `EXPORTING`."""

EXPORTING = """cwdcore cwdcore.inference.tally cwdcore.methods cwdcore.studies dashboard
    dashboard.figures dashboard.report.figures"""
"""The promised modules that have an `__all__`."""

_SURFACE = "surface.truth, surface.mean, surface.sd"
EXAMPLES = {
    "README": [_SURFACE],
    "api": [
        "s.truth, s.mean, s.sd, s.max, s.covered, s.expected, s.tally, s.longest_search",
        "s.bias, s.grid_error, s.values.shape, s.bounds, s.nonzero[:3], list(s.notes)",
        "[(term.stem, term.value) for term in s.tally_at(28.25, 41.25).terms]",
        "round(s.zones()[0].area, 1)",
        "[getattr(cwd.coverage(s, [10, 20], zero_truncated=False), name) for name in "
        "('rate', 'target', 'error', 'below', 'above', 'truth_rate')]",
        "cwd.stem_trials('cavalieri', 0.4, 30, 4, 15).rmse",
        "logs.take([1]).replace(length=2).amount('volume'), logs.x, len(logs), list(logs.notes)",
        "cwd.Trees(x=1, y=2, dbh=0.3, height=20).total('volume')",
        "issubclass(cwd.InputError, ValueError)",
        "s.sampled.shape, logs.needle, logs.thickest, sorted(cwd.Times(point_time=5).assumed)",
    ],
    "methods": ["first, second, ratio.mean, ratio.min, ratio.max"],
    "stereology": [
        "trials.estimates[:3], trials.truth, trials.mean, trials.sd, trials.bias, trials.rmse",
        "trials.exact.bias, trials.exact.rmse",
        "[probe_trials('sector', draw=draw, n=4, sector_angle=20, replicates=100, rng=0).rmse "
        "for draw in ('independent', 'antithetic', 'systematic', 'non_aligned')]",
        "cwd.stem_trials('bottle_brush', favour=1, weighted=True, strata=3, lobes=0.5).mean",
    ],
    "your-data": [_SURFACE, "volume.mean, volume.se, volume.low, volume.high"],
    "notebooks": [
        "result.rows(), len(result.entries), len(result.of('length').rows())",
        "callable(result.notes)",
        "[getattr(limits['dls'], name)[:3] for name in "
        "('sd', 'bias', 'covered', 'search', 'max', 'tally')]",
        "designs.sd, missed.rmse(200)[:3]",
        "needed.n, needed.for_margin, needed.for_coverage",
        "samples.values.shape, samples.mean[:3], samples.low[:3], samples.high[:3]",
        "samples.hit.sum(), len(samples.points(0))",
        "best.n, best.hours, best.bias, best.scenario.method.name, rivals.ranks(best.n)",
    ],
    "studies": ["outcome.rows, isinstance(beyond, list)"],
    "boundaries": [_SURFACE, "surface.bias, tract.hectares, tract.boundary"],
    "real-logs": [_SURFACE, "logs.amount('volume'), logs.needle, snag.total('volume')"],
    "serving": ["lab.scenario.settings()['k'], lab.surface.sd"],
    "surveys": [
        "{name: group.estimates['volume'].mean for name, group in result.groups.items()}",
        "{name: change.estimates['volume'].se for name, change in result.changes.items()}",
    ],
}
"""By page, what is read off after its Python blocks have run."""

_LOGS, _STEMS = "assets/examples/class-logs.csv", "assets/examples/stem-map.csv"
_VISITS = "assets/examples/two-visits.csv"
_LINES = "tally assets/examples/line-tally.csv --method lis2 --transect 30"
SMALL = "--count 12 --tract-width 40 --tract-height 40"
COMMANDS = [
    "surface --method odlpds --k 50 --limit 3",
    "surface --logs logs.csv --method prs --angle 30 --slope 20",
    "surface scenario.json --save surface.asc --save zones.geojson --save s.csv --save s.json",
    "surface --method hps --subsample importance --cuts 2 --proxy-taper 4",
    "surface --method hps --units us",
    "surface --method pds --units us --k 20 --attribute biomass",
    "surface --logs logs-us.csv --units us --tract-width 400 --tract-height 400",
    "surface --trees trees.csv --method chs --edge mirage",
    f"surface {SMALL} --method sausage --margin 0 --edge walkthrough --attribute density",
    f"surface {SMALL} --method lis2 --direction random --shape Y --orientation aligned",
    f"surface {SMALL} --method dlpds --visibility 3 --clusters 2 --seed 5",
    f"surface {SMALL} --method prs --slope 30 --procedure level --correction mean",
    f"surface --logs {_LOGS} --method odlpds --k 50 --limit 3",
    f"logs {_LOGS} --save plain.csv",
    f"logs {_LOGS} --where Species=beech --seed 3",
    f"trees {_STEMS} --save plain.csv",
    "logs logs.csv",
    "logs logs-us.csv",
    "trees trees.csv",
    "trees trees-us.csv --units us",
    f"{_LINES} --save e.csv",
    f"{_LINES} --points 20 --level 0.9 --attribute length --units us",
    "tally --template --method lis2 --save sheet.csv",
    "card --method dlpds --k 50 --limit 3 --save card.html",
    "card --method hps --baf 10 --units us --save prism.html",
    "handout mine.toml --save mine.html",
    "study --example",
    "study limits.toml --workers 1 --overwrite",
    "reproduce --papers stahl2002 --populations 2 --workers 1 --save report.html",
    "surface --boundary stand.geojson --edge weights --save z.geojson --save s.asc",
    f"surface {SMALL} --boundary pond --margin 2 --edge walkthrough",
    f"surface {SMALL} --method pds --diameter-error 10 --tape-to-bark",
    "logs limbs.csv --save plain.csv",
    "logs logs.csv --volume-rule smalian --area 2ha",
    "trees stations.csv",
    f"tally {_VISITS} --method lis2 --transect 20 --column point=Plot --column line=Line --by Date",
    f"plan {SMALL} --methods pds,dls --error 15 --visibility 8 --point-time 5 --save card.html",
    "plan --logs logs.csv --attribute length --methods sausage,pds,lis2",
]

SCENARIOS = {
    "scenario": f"{SMALL} --method dlpds --k 80",
    "scenario-us": "--units us --method hps --baf 10 --slope 15 --correction mean --seed 9",
    "scenario-piles": "--method lis2 --shape L --clusters 3 --sizes ponderosa --edge mirage",
    "scenario-own-logs": "--logs logs.csv --method prism",
    "scenario-own-trees": "--trees trees-us.csv --method vls",
    "scenario-shapes": f"{SMALL} --crook 20 --branching 2 --least-diameter 7 --diameter-error 5",
    "scenario-own-limbs": "--logs limbs.csv --method pds",
    "scenario-own-stations": "--trees stations.csv --method chs",
    "scenario-boundary": "--boundary stand.geojson --edge weights --count 12",
}
"""By file, the flags of the `cwdlab surface` that saves it."""

SCENE = "count=12&tract_width=40&tract_height=40&margin=2&cell=1"
"""A scene that is quick on every page."""
_OUTLINE = "margin=1&boundary=0,0_90,0_40,70~30,10_50,10_40,30"

LINKS = [
    "page=cruise&method=hps&points=random&drawn=20&judge=false",
    "page=cruise&points=systematic&planned=12&walked=7&batch=2&level=0.9&revealed=true",
    "boundary=pond&edge=weights&colours=false",
    f"{_OUTLINE}&edge=walkthrough",
    f"{_OUTLINE}&units=us&count=12&crs=EPSG:32633",
    f"{SCENE}&stem=2&stem_x=20&stem_y=15&stem_angle=30&stem_length=6&stem_diameter=35",
    f"{SCENE}&crook=20&branching=2&least_diameter=7&method=pds&diameter_error=10&tape_to_bark=true",
    f"{SCENE}&page=intervals&points=tossback&boundary=ell&drawn=20&sample=3&batch=1",
    f"{SCENE}&page=intervals&method=hps&big_baf=20&drawn=20",
    f"{SCENE}&page=compare&topic=table&effort=time&point_time=5&measure_time=2",
    "page=room&each=10&ways=hand,random&ground=secret&judge=true",
]
"""`record.py` adds earlier releases' links, those of `GESTURES`, and each topic's, preset's and
lesson's."""

_BENT = [
    ("move_chosen", 0, 20, 20),
    ("bend", 0, 2, 0.8),
    ("add_branch",),
    ("move_branch", 0, 3, 1.5),
]
_CRUISED = [("pick", 56, 33, 0.2), ("call", True), ("next_stem",), ("pick", 52, 77, 0.2)]
GESTURES = {
    "logs": (SCENE, [("move_top", 0, 25, 25), ("delete_stem",), ("add_stem",)]),
    "bent": (f"{SCENE}&method=pds", _BENT),
    "trees": (
        f"{SCENE}&method=hps",
        [("move_chosen", 0, 9, 9), ("move_tip", 0, 0, 25), ("add_stem",)],
    ),
    "from-nothing": ("count=0&units=us", [("add_stem",), ("add_stem",), ("stand", 160, 160, 1)]),
    "corners": (f"{SCENE}&boundary=ell", [("corner", 0, 3, 4), ("delete_stem",)]),
    "cruise-by-hand": ("page=cruise&method=hps", [*_CRUISED, ("call", False)]),
    "cruise-of-logs": ("page=cruise&method=sausage", [*_CRUISED, ("call", True)]),
    "cruise-us": ("page=cruise&method=pds&units=us&points=random", [("go_on", 10), ("go_on", 1)]),
    "cruise-totals": ("page=cruise&method=pds&branching=2&points=systematic", [("go_on", 10)]),
    "in-a-lesson": ("lesson=limit&step=2", [("guess", 1), ("make_move",)]),
}
"""A link, and what a visitor then does. The app's own link is kept, and the file that it saves."""

VARIANTS = [
    "slope=20&attribute=density&visibility=3&clusters=2&orientation=aligned&branching=2",
    "boundary=ell&edge=weights&diameter_error=10",
    "method=lis2&direction=random&sizes=ponderosa",
    "method=hps&subsample=importance",
    "method=hps&subsample=nearest",
    "sunken=0.5",
    "count=0",
    "at_x=20&at_y=20&stem_branches=1",
    "picked=20,20_10,10",
    "picked=20,20_10,10&calls=crew&revealed=true",
    "points=random&drawn=20",
    "drawn=20",
]
"""Settings that bring more onto a page, and so give a lesson more to name. `record.py` tries each
wherever it is taken, and also each method and each word of a page's options."""
