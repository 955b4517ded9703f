"""Today's names for buttons that saved lessons know by a former label."""

from cwdcore.methods.registry import METHODS

_FORMER_TITLES = {
    "Critical height": "chs",
    "Importance critical height": "ichs",
    "Antithetic importance height": "aichs",
    "Paired importance heights": "paichs",
    "Ueno's count": "ueno",
    "Cylinder count": "cylinder",
    "Critical length": "cls",
    "Bitterlich point": "hps",
    "Distance limited": "dls",
    "Limited Monte Carlo": "dlmcs",
    "Line intersect distance": "lids",
    "Plot, sausage rule": "sausage",
    "Plot, stand-up rule": "standup",
    "Plot, chainsaw rule": "chainsaw",
    "Omnibus PDS": "opds",
    "Distance-limited PDS": "dlpds",
    "Omnibus limited PDS": "odlpds",
    "Hybrid limited PDS": "hdlpds",
    "Point relascope": "prs",
    "Critical point relascope": "cprs",
    "Transect relascope": "trs",
    "Horizontal line": "hls",
    "Vertical line": "vls",
    "Minowa's line": "minowa",
}
"""Each method's name in links, by the title that it had in release 59ebe44."""

_RELABELLED = {"Same tally": "Same count"}


def present_name(name: str) -> str:
    """What a lesson's `name` for a part of a page is called now. Most have not changed.

    >>> present_name("Remove Horizontal line"), present_name("Use the best")
    ('Remove Prism line (horizontal)', 'Use the best')
    """
    verb, _, title = name.partition(" ")
    if verb in ("Remove", "Use") and title in _FORMER_TITLES:
        return f"{verb} {METHODS[_FORMER_TITLES[title]].title}"
    return _RELABELLED.get(name, name)
