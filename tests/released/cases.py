"""What is tried: the released docs' names, examples, commands and links, and some more of each."""

NAMES = {
    "cwdcore": """Logs Trees Tract Scenario Surface coverage method read_logs read_trees
        sampling_surface slope_ratio stem_trials Tract.around Scenario.of Scenario.change
        Scenario.settings Scenario.surface Logs.amount Logs.total Logs.take Logs.replace
        Logs.true_surface_area Trees.amount Trees.total Trees.take Trees.replace Surface.zones
        Surface.tally_at""",
    "cwdcore.files.reading": "read_tally",
    "cwdcore.files.vocabulary": "ROLES",
    "cwdcore.inference.comparison": "compare",
    "cwdcore.inference.effort": "equal_effort",
    "cwdcore.inference.planner": "plan",
    "cwdcore.inference.samples": "draw_samples",
    "cwdcore.inference.sweeps": "sweep heat_map",
    "cwdcore.inference.tally": "estimate_tally",
    "cwdcore.methods": "register",
    "cwdcore.methods.base": """Term LogMethod.reach LogMethod.terms LogMethod.whole_stem
        LogMethod.outline LogMethod.area LogMethod.shadow_ratio LogMethod.random LogMethod.symmetric
        LogMethod.design_ratio LogMethod.bias_cause LogMethod.factor LogMethod.gear LogMethod.guides
        LogMethod.marks LogMethod.fitted""",
    "cwdcore.methods.shapes": "Box",
    "cwdcore.methods.upright": "TreeMethod.reach Disc.radii Disc.inside",
    "cwdcore.papers.reproduce": "reproduce",
    "cwdcore.parameters": "Number Integer Declared",
    "cwdcore.stereology.probes": "probe_trials",
    "cwdcore.studies": "run_study",
    "dashboard.cli": "main",
    "dashboard.figures": """surface_maps distributions coverage_curves comparison_table sweep_curves
        error_curves sweep_heat_map interval_stack plan_curve""",
    "dashboard.figures.style": "LOCK",
    "dashboard.report.figures": """selections limited_zone sd_against_limit effort_against_limit
        coverage_against_size volume_distributions""",
    "dashboard.shell.look": "Look",
}
"""By module, the names that the docs use."""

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
        "designs.sd, best, missed.rmse(200)[:3]",
        "needed.n, needed.for_margin, needed.for_coverage",
        "samples.values.shape, samples.mean[:3], samples.low[:3], samples.high[:3]",
        "samples.hit.sum(), len(samples.points(0))",
    ],
    "studies": ["outcome.rows, isinstance(beyond, list)"],
}
"""By page, what is read off after its Python blocks have run."""

_LOGS, _STEMS = "assets/examples/class-logs.csv", "assets/examples/stem-map.csv"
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
]
SUBCOMMANDS = ["", "surface", "logs", "trees", "tally", "card", "handout", "study", "reproduce"]

LINKS = [
    "",
    "method=odlpds&k=50&limit=3&taper=4&slope=20",
    "hide_truth=true",
    "units=us&method=hps",
    "units=us&method=sausage&radius=10&theme=dark&projector=true",
    "at_x=40&at_y=60&stem=3&view=3d&zones=false&zero_truncated=false&level=0.9",
    "page=compare",
    "page=compare&method=pds&versus=opds,sausage:radius=4&effort=covered",
    "page=compare&topic=heat_map&method=dlpds&vary=k&against=limit&statistic=max&n=50",
    "page=intervals&method=pds&n=30&drawn=100",
    "page=intervals&topic=planner&error=25&threshold=90",
    "page=slope&view=lines&zone=trs&log_angle=30&line_angle=10&gauge_angle=30",
    "page=bark&view=zone&zone_k=5&log_length=6&log_butt=30&log_top=0.5&log_taper=3",
    "page=stereology&topic=plane&probe=sector&draw=non_aligned&probes=4",
    "page=field&topic=card&points=20&level=0.9",
]
"""`record.py` adds the link of each preset."""

WRONG = {"ueno", "cylinder"}
"""Methods whose released surfaces shared one drawn height among a point's trees. Those are not
kept, nor is that of `lis1` with an assumed paraboloid, which was not a true frustum."""
