"""Crossing populations with methods: which pairs go together, and which settings each takes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any

from cwdcore.errors import InputError, within
from cwdcore.files.boundaries import names_a_file
from cwdcore.methods.base import Method
from cwdcore.methods.registry import method_class
from cwdcore.parameters import declared_on
from cwdcore.stems.synthetic import RECIPES
from cwdcore.studies import sweeps
from cwdcore.studies.boundaries import Boundaries
from cwdcore.studies.own_stems import OwnStems
from cwdcore.studies.study import LEADING, Case, Output
from cwdcore.studies.sweeps import Sweep
from cwdcore.survey.design import Rules
from cwdcore.survey.scenario import STEMS, VARIATIONS, Scenario
from cwdcore.survey.surface import Progress
from cwdcore.survey.tract import Tract


@dataclass(eq=False)
class Block:
    """One table of a study file, which messages call `place`.

    Attributes
    ----------
    used
        The settings that have had an effect on some case.
    """

    place: str
    sweep: Sweep
    name: str = ""
    own: OwnStems | None = None
    used: set[str] = field(default_factory=set)


def _keys(*classes: type) -> list[str]:
    return [p.key for cls in classes for p in declared_on(cls).values()]


def _kinds(population: Block, shared: Block) -> set[str]:
    """What a population is: what it says, or else whatever its settings can describe."""
    if population.own is not None:
        return {population.own.kind}
    if named := (shared.sweep | population.sweep).get("stems"):
        with within(population.place if "stems" in population.sweep else shared.place):
            return {STEMS.parse(kind) for kind in named}
    given = population.sweep.keys() & _keys(*RECIPES.values())
    kinds = {kind for kind, recipe in RECIPES.items() if given <= set(_keys(recipe))}
    if not kinds:
        raise InputError(f"{population.place} mixes settings of logs with settings of trees.")
    return kinds


@dataclass
class _Pair:
    """A population with one method, and each setting that applies with the block that gives it."""

    population: Block
    methods: Block
    method: type[Method[Any]]
    givers: dict[str, Block]

    @property
    def sweep(self) -> Sweep:
        return {key: block.sweep[key] for key, block in self.givers.items()}

    def cases(self, units: str, boundaries: Boundaries) -> Iterator[Case]:
        name, own = self.population.name, self.population.own
        with within(f"{self.method.name} on {self.population.place}"):
            for combination in product(*self.sweep.values()):
                chosen = dict(zip(self.givers, combination, strict=True))
                given = boundaries.read({**chosen, "method": self.method.name}, own)
                stems = own.placed(given) if own else None
                scenario = Scenario.from_settings(given, stems, units)
                values = scenario.settings()
                settings = {key: values[key] for key in scenario.parameters()}
                if names_a_file(chosen.get("boundary", "rectangle")):
                    settings["boundary"] = str(chosen["boundary"])
                for key in chosen.keys() & settings.keys():
                    self.givers[key].used.add(key)
                yield Case(name, scenario, settings)


def _pairs(shared: Block, population: Block, methods: Block) -> Iterator[_Pair]:
    for key in population.sweep.keys() & methods.sweep.keys():
        raise InputError(f"{key} is set by both {population.place} and {methods.place}.")
    givers = {key: block for block in (shared, population, methods) for key in block.sweep}
    kinds = _kinds(population, shared)
    for method in map(method_class, methods.sweep["method"]):
        if method.kind in kinds:
            recipe = [RECIPES[method.kind]] if population.own is None else []
            fitting = _keys(method, Rules, VARIATIONS[method.kind], Tract, *recipe)
            yield _Pair(population, methods, method, {k: givers[k] for k in givers if k in fitting})


def cross(
    shared: Block,
    populations: list[Block],
    methods: list[Block],
    output: Output,
    boundaries: Boundaries,
    progress: Progress | None,
) -> tuple[Case, ...]:
    """Each population with every method of its kind, at every combination of their settings.

    Cases that come out the same are kept once. What would be ignored altogether is refused.
    """
    sweeps.check_size(len(populations) * sum(len(block.sweep["method"]) for block in methods))
    pairs = [pair for p in populations for m in methods for pair in _pairs(shared, p, m)]
    _check_partners(pairs, populations, methods)
    count = sum(prod(map(len, pair.sweep.values())) for pair in pairs)
    sweeps.check_size(count * output.rows_per_case)
    cases: dict[tuple[object, ...], Case] = {}
    for done, case in enumerate(
        (case for pair in pairs for case in pair.cases(output.units, boundaries)), 1
    ):
        cases[case.population, *case.settings.keys(), *case.settings.values()] = case
        if progress:
            progress(done / count)
    for block in (shared, *populations, *methods):
        for key in block.sweep:
            if key not in block.used | {"stems", "method"}:
                raise InputError(
                    f"{block.place}: {key} has no effect on any row. It does not apply to these "
                    "methods and populations, or another setting switches it off or replaces it."
                )
    return tuple(cases.values())


def _check_partners(pairs: list[_Pair], populations: list[Block], methods: list[Block]) -> None:
    paired = {(pair.methods, pair.method) for pair in pairs}
    for block in methods:
        for method in map(method_class, block.sweep["method"]):
            if (block, method) not in paired:
                raise InputError(
                    f"{block.place}: {method.name} samples {method.kind}, "
                    f"but no population is {method.kind}."
                )
    sampled = {pair.population for pair in pairs}
    for block in populations:
        if block not in sampled:
            raise InputError(f"{block.place}: none of the methods samples this kind of stem.")


def column_keys(blocks: list[Block], cases: tuple[Case, ...]) -> tuple[str, ...]:
    """The settings that get a column: the seed, the methods' own, and any that the file gives."""
    methods = dict.fromkeys(type(case.scenario.method) for case in cases)
    given = [key for block in blocks for key in block.sweep]
    in_effect = {key for case in cases for key in case.settings} - {*LEADING, "count"}
    return tuple(
        key for key in dict.fromkeys(["seed", *_keys(*methods), *given]) if key in in_effect
    )
