"""A seeded random walk over whatever controls a page shows, with their extremes."""

import json

from cwdcore.parameters import Bounded
from tests.tabs import Controls

# A walk that met the largest allowed scenes would take minutes; test_serve.py covers those.
_MOST = {"count": 3000}


def _value(control, parameter, units, rng):
    if "options" in control:
        return rng.choice(control["options"])
    if control.get("type") == "checkbox":
        either = control.get("data-on", "true"), control.get("data-off", "false")
        return control.get("data-member") or rng.choice(either)
    if control.get("type") == "range":
        low, high, step = (float(control[name]) for name in ("min", "max", "step"))
        steps = round((high - low) / step)
        return f"{low + step * rng.choice([0, steps, rng.randint(0, steps)]):.10g}"
    ends = [0, 1]
    if isinstance(parameter, Bounded):
        low, high = parameter.limits
        ends = [parameter.express(end, units) for end in (low, _MOST.get(parameter.key, high))]
    return str(rng.choice([*ends, *ends, "", "-1", "1e308"]))


def next_event(session, rng, slots=("sidebar", "main", "lesson")):
    """Something that a visitor could do to the page as it stands."""
    controls = Controls("".join(session.slots[name] for name in slots)).found
    unusable = {"disabled", "data-upload", "data-submit"}
    control = rng.choice([control for control in controls if not unusable & control.keys()])
    if "data-key" in control:
        key = control["data-key"]
        parameter, _ = session.state.controls.get(key, (None, None))
        value = _value(control, parameter, session.state.display.units, rng)
        if "data-act" in control:
            return {"act": control["data-act"], "with": [key, value]}
        return {
            "set": {key: value},
            "dragging": control.get("type") == "range" and rng.random() < 0.3,
        }
    if "data-set" in control:
        return {"set": json.loads(control["data-set"])}
    if "data-tap" in control:
        reach = rng.choice([5, 100])
        return {
            "act": control["data-tap"],
            "with": [rng.uniform(-1, reach), rng.uniform(-1, reach), 0.2],
        }
    return {"act": control["data-act"], "with": json.loads(control.get("data-with", "[]"))}
