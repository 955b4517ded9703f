"""`cwdlab plan`: the method, setting and points that reach a margin of error soonest."""

import argparse
from typing import Any

from cwdcore.errors import InputError
from cwdcore.inference.coverage import LEVEL
from cwdcore.inference.fastest import Shortlist, fastest
from cwdcore.inference.field_time import Times
from cwdcore.inference.offers import Offer
from cwdcore.inference.planner import ERROR
from cwdcore.methods.registry import METHODS
from cwdcore.parameters import declared_on
from cwdcore.survey.scenario import Scenario
from cwdcore.units import conversion, convert, counted, figure, percent, quantity
from dashboard.commands import flags, saving
from dashboard.commands.output import (
    print_json,
    print_notes,
    print_table,
    print_text,
    print_warnings,
)
from dashboard.commands.scenario import add_scenario_flags, scenario_from, tables_read
from dashboard.documents.field_card.layout import card_document
from dashboard.ui.plan_words import TASKS, goal_text, hours_text, plan_text, setting_text


def configure(parser: argparse.ArgumentParser) -> None:
    flags.add_json_flag(parser)
    saving.add_save_flag(parser, "also write the winner's field card (.html)")
    goal = parser.add_argument_group("what the survey has to achieve")
    error = "the margin of error in per cent, bias included"
    goal.add_argument("--error", **flags.defaulted("PERCENT", f"{ERROR.default:g}", error))
    goal.add_argument("--level", **flags.defaulted("SHARE", LEVEL.default, "the confidence level"))
    goal.add_argument(
        "--methods", metavar="NAME,NAME", help="search only these; all that can, unless given"
    )
    title = "the crew's times (per ft and ft² in US units; those not given are assumed)"
    flags.add_parameter_flags(parser, declared_on(Times).values(), title, prefix="time_")
    add_scenario_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.save:
        saving.check_target(args.save, saving.HTML, args.scenario, *tables_read(args))
    margin, level = ERROR.parse(args.error) / 100, LEVEL.parse(args.level)
    times = Times.from_settings(flags.given_settings(args, "time_"), args.units)
    scenario, given = scenario_from(args), flags.given_settings(args)
    for key in given.keys() & {"cell", *scenario.method.settings()}:
        raise InputError(f"The plan chooses {key} itself: leave out --{key.replace('_', '-')}.")
    methods = [scenario.method.name] if "method" in given else None
    if args.methods is not None:
        methods = [*(methods or ()), *filter(str.strip, args.methods.split(","))]
    found = fastest(scenario, margin, level, times, methods=methods, units=args.units)
    notes = [*(scenario.own.notes if scenario.own is not None else ()), *found.notes(args.units)]
    if best := found.best:
        notes += best.scenario.design().notes()
        if args.save:
            plan = plan_text(found, best)
            saving.save(args.save, card_document(best.scenario, args.units, plan))
    if args.json:
        print_json(_result(found, scenario, args.units) | {"notes": notes})
    else:
        _print(found, scenario, args.units)
        print_warnings(notes)
        print_notes(notes)
        if best and args.save:
            print_text(f"Wrote the winner's card to {args.save}.")
    return 0 if best else 1


def _design(offer: Offer, units: str) -> dict[str, Any]:
    method, work = offer.scenario.method, offer.appraisal.work
    values = method.settings()
    return {
        "method": method.name,
        "settings": {p.key: p.express(values[p.key], units) for p in method.parameters()},
        "edge": offer.scenario.rules.edge,
        "n": offer.n,
        "decided_by": offer.decided_by,
        "hours": offer.hours,
        "hours_by_task": offer.tasks,
        "minutes_at_point": offer.minutes,
        "line": convert(work.line, "m", units),
        "searched": convert(work.searched, "m²", units),
        "tally": work.tally,
        "variation": offer.appraisal.variation,
        "bias": offer.bias,
        "at_end_of_range": list(offer.ends),
    }


def _result(found: Shortlist, scenario: Scenario, units: str) -> dict[str, Any]:
    designs = [_design(offer, units) for offer in found.offers]
    return {
        "attribute": scenario.rules.attribute,
        "margin": found.margin,
        "level": found.level,
        "times": {
            p.key: {
                "value": p.express(found.times.minutes(p.key), units),
                "unit": conversion(p.unit, units)[0],
                "assumed": p.key in found.times.assumed,
            }
            for p in found.times.parameters()
        },
        "best": designs[0] if designs else None,
        "designs": designs,
        "left_out": found.left_out,
        "tried": found.tried,
    }


def _print(found: Shortlist, scenario: Scenario, units: str) -> None:
    print_text(
        f"{scenario.rules.attribute.replace('_', ' ').capitalize()} of "
        f"{counted(len(scenario.stems), scenario.stems.noun)} on "
        f"{quantity(scenario.tract.hectares, 'ha', units)}, to {goal_text(found)}; "
        f"{counted(found.tried, 'design')} tried\n"
    )
    if best := found.best:
        method = best.scenario.method
        tasks = (
            f"{hours_text(best.tasks[t])} {words}" for t, words in TASKS.items() if best.tasks[t]
        )
        print_text(f"Fewest hours: {method.title} ({method.name}), {setting_text(best, units)}")
        print_text(f"{plan_text(found, best)} ({', '.join(tasks)})\n")
        star = "*" if found.times.assumed else ""
        rows = [
            [
                f"{offer.scenario.method.name}: {setting_text(offer, units)}"
                + (" †" if offer.ends else ""),
                f"{offer.n:,}",
                percent(offer.bias, signed=True),
                figure(offer.minutes, 3),
                hours_text(offer.hours),
            ]
            for offer in found.offers
        ]
        print_table([["Design", "Points", "Bias", f"Min a point{star}", f"Hours{star}"], *rows])
        if star:
            print_text("* with assumed times")
        if any(offer.ends for offer in found.offers):
            print_text("† at the end of the range that was searched")
    for name, why in found.left_out.items():
        print_text(f"Left out: {METHODS[name].title} ({name}): {why.rstrip('.')}.")
