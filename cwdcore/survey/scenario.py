"""A scenario: everything that decides a surface, as one value with flat, named settings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, cast

from cwdcore.cache import SharingCache, cached_property
from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    NamedValue,
    Overview,
)
from cwdcore.errors import InputError, setting_name, unknown
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, family_of, method_class
from cwdcore.parameters import (
    Choice,
    Declared,
    Integer,
    Number,
    NumberOr,
    Parameter,
    Setting,
    declared_on,
)
from cwdcore.stems.base import TAPER_LIMITS, Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.reshaping import trimmed
from cwdcore.stems.synthetic import RECIPES, Bounds, Recipe
from cwdcore.survey import pricing
from cwdcore.survey.boundary import polygon_of
from cwdcore.survey.design import LAYOUT_COPIES, Design
from cwdcore.survey.grid import Grid
from cwdcore.survey.placing import built_inside, on_tract
from cwdcore.survey.presets import PRESETS
from cwdcore.survey.rules import Rules, check_attribute, check_kind
from cwdcore.survey.surface import Progress, Surface
from cwdcore.survey.tract import Tract
from cwdcore.units import counted

FIRST_METHOD = {"logs": "dlpds", "trees": "hps"}
STEMS = Choice(
    "Population",
    "logs",
    "Downed logs, or standing trees.",
    key="stems",
    choices={"logs": "Logs", "trees": "Trees"},
)
METHOD = Choice(
    "Method",
    "dlpds",
    "The rule that decides what is tallied at a point.",
    key="method",
    group=family_of,
)

_PRESET = Choice(
    "Forest",
    "gove2013",
    "A made-up stand, and its tract.",
    key="preset",
    choices={name: preset.title for name, preset in PRESETS.items()},
)

_LEAST_CHARGE = 512 << 10
"""What a small population counts for in the cache. They are quick to make again, and thousands of
them, one for each seed that was ever tried, would have a server's memory creep up for days."""
_POPULATIONS: SharingCache[Stems] = SharingCache(
    64 << 20, lambda stems: max(stems.nbytes, _LEAST_CHARGE)
)


class Variation(Declared):
    """What can be varied in any population, synthetic or measured."""

    taper = NumberOr(
        "Taper",
        "mixed",
        "One form for all: below 2 a neiloid, 2 a cone, above 2 a paraboloid.",
        symbol="r",
        limits=TAPER_LIMITS,
        span=(1, 10),
        step=0.1,
        word="mixed",
        word_label="Mixed forms",
        resting=4.0,
    )
    # With 77, the standard 100 logs have the three totals of Gove et al. (2013) to within 2 %.
    seed = Integer(
        "Seed",
        77,
        "The same seed gives the same stems and the same random draws.",
        limits=(0, 2**32 - 1),
        span=(0, 999),
    )

    def applied(self, stems: Stems) -> Stems:
        """`stems`, varied. Logs keep their ends, trees their dbh, measured stems their shape."""
        return stems if isinstance(self.taper, str) else stems.replace(taper=self.taper)


class LogVariation(Variation):
    """What can be varied in any population of logs."""

    least_diameter = Number(
        "Least diameter",
        0.0,
        "Thinner wood is not counted, and cannot bring a log into the tally.",
        symbol="d_m",
        unit="cm",
        limits=(0, 500),
        span=(0, 30),
        step=0.5,
    )

    def applied(self, stems: Stems) -> Stems:
        return trimmed(cast(Logs, super().applied(stems)), self.least_diameter / 100)


VARIATIONS: dict[str, type[Variation]] = {"logs": LogVariation, "trees": Variation}


@dataclass(frozen=True, repr=False)
class Scenario(Shown):
    """A population, a tract, a method and the crew's rules. Hashable, so it keys caches.

    Make one with `Scenario.of`. Its settings have the names of the command line's flags and of a
    link's parameters.

    Attributes
    ----------
    stems : Logs or Trees
        The population, which is built when it is first asked for.
    tract : Tract
        The ground, and its sample points.
    method : Method
        The method, with its parameters.

    Examples
    --------
    >>> scenario = Scenario.of(method="odlpds", k=80, taper=4)
    >>> scenario.change(method="opds").differences()
    {'method': 'opds', 'k': 80.0, 'taper': 4.0}
    >>> scenario.surface().values.shape
    (200, 200)
    """

    source: Recipe | Stems
    variation: Variation
    tract: Tract
    method: Method[Any]
    rules: Rules

    @classmethod
    def of(
        cls, own: Stems | None = None, /, *, preset: object = None, **settings: object
    ) -> Scenario:
        """A scenario from metric settings, on your `own` stems or else on synthetic ones.

        Parameters
        ----------
        own : Logs or Trees, optional
            Your population, to which a tract is then fitted.
        preset : str, optional
            A made-up stand of the app's menu, such as ``"old_growth"``. The `settings` go on top.
        **settings
            Named as in a link, and in its metric units: diameters are in centimetres. `method` is a
            name, or an object whose parameters hold unless they are given here too.

        Returns
        -------
        Scenario
            With defaults for all else.

        Examples
        --------
        >>> scenario = Scenario.of(preset="old_growth", method="pds", k=80)
        >>> len(scenario.stems), scenario.method.k
        (130, 80.0)
        """
        if preset is not None:
            if own is not None:
                raise InputError("A preset makes up its own stems: give either it or yours.")
            settings = {**PRESETS[_PRESET.parse(preset)].settings, **settings}
        return cls.from_settings(_spelled_out(settings), own)

    @classmethod
    def from_settings(
        cls, settings: Mapping[str, object], own: Stems | None = None, units: str = "metric"
    ) -> Scenario:
        """As `of`, with numbers in `units`. A setting that does not apply is refused."""
        scenario = cls._build(settings, own, units)
        known = scenario.settings()
        for key in settings.keys() - known.keys():
            if key in all_parameters():
                stems = f"your own {scenario.kind}" if own else f"synthetic {scenario.kind}"
                why = f" does not apply to “{scenario.method.title}” on {stems}."
                raise InputError(setting_name(key) + why)
            raise unknown("setting", key, known)
        return scenario

    @classmethod
    def _build(cls, settings: Mapping[str, object], own: Stems | None, units: str) -> Scenario:
        kind = STEMS.parse(settings.get("stems", "logs" if own is None else own.kind))
        method = method_class(settings.get("method", FIRST_METHOD[kind]))
        if own is not None:
            check_kind(method, own.kind, "the population is")
        if "stems" in settings:
            check_kind(method, kind, "the population is")
        tract = Tract() if own is None else Tract.around(own)
        scenario = cls(
            RECIPES[method.kind].from_settings(settings, units) if own is None else own,
            VARIATIONS[method.kind].from_settings(settings, units),
            tract.changed(settings, units),
            method.from_settings(settings, units),
            Rules.from_settings(settings, units),
        )
        check_attribute(scenario.method, scenario.rules.attribute)
        return scenario

    def change(self, **changes: object) -> Scenario:
        """A copy with some metric settings changed.

        A new method keeps the values of parameters that it shares with the old one. A parameter
        whose meaning changes, as K does with the selection, returns to its default. Going from
        logs to trees, or back, leaves your own stems behind.

        Parameters
        ----------
        **changes
            As for `of`. A method that is given as an object brings all of its own parameters.

        Returns
        -------
        Scenario
            The changed copy.

        Examples
        --------
        >>> Scenario.of(method="dlpds", k=80).change(method="pds", slope=20)
        <Scenario: Pds(selection='volume', k=80.0), slope=20.0>
        """
        numbers = {p.key for p in self._method_parameters() if not isinstance(p, Choice)}
        if changes.keys() <= numbers:
            # Most sliders: nothing else depends on them.
            settings = {**self.method.settings(), **changes}
            return replace(self, method=self.method.from_settings(settings))
        changes = _spelled_out(changes)
        kind = STEMS.parse(changes.get("stems", self.kind))
        usual = self.method if kind == self.kind else FIRST_METHOD[kind]
        method = method_class(changes.get("method", usual))
        own = self.own if method.kind == self.kind else None
        kept: dict[str, object] = {**self.settings(), "stems": method.kind, "method": method}
        if self.rules.attribute not in method.attributes:
            del kept["attribute"]
        if own is None and self.own is not None:
            kept = {key: kept[key] for key in kept.keys() - self.tract.settings().keys()}
        for key in self.method.settings():
            del kept[key]
        blank = self._build({**kept, **changes}, own, "metric")
        before = {p.key: (p.default, p.unit, p.help) for p in self._method_parameters()}
        # Choices first: they decide what the numbers after them mean.
        for choices_only in (True, False):
            for p in blank._method_parameters():
                same = before.get(p.key) == (p.default, p.unit, p.help)
                if same and isinstance(p, Choice) == choices_only:
                    kept[p.key] = self.method.settings()[p.key]
            blank = replace(blank, method=method.from_settings({**kept, **changes}))
        known = {**blank.settings(), "method": method}
        return self.from_settings({**known, **changes}, own) if changes.keys() - known else blank

    def change_in(self, units: str, changes: Mapping[str, object]) -> Scenario:
        """As `change`, with numbers in `units`."""
        if units == "metric":
            return self.change(**changes)
        # The other settings decide what a measure is in: K has a unit for volume alone.
        measures = {p.key for p in _declarations() if p.unit} & changes.keys()
        shaped = self.change(**{key: changes[key] for key in changes.keys() - measures})
        parts = shaped._parts()
        declared = {
            p.key: part.adapt(p) for part in parts for p in declared_on(type(part)).values()
        }
        metric = {key: declared[key].parse(changes[key], units) for key in measures & set(declared)}
        if measures & shaped.tract.settings().keys():
            metric |= shaped.tract.changed(changes, units).settings()
        return self.change(**{**changes, **metric})

    def with_stems(self, stems: Stems) -> Scenario:
        """A copy on other stems of the same kind, in the same tract."""
        check_kind(self.method, stems.kind, "these are")
        return replace(self, source=stems)

    def _method_parameters(self) -> list[Parameter[Any]]:
        return [self.method.adapt(p) for p in declared_on(type(self.method)).values()]

    @property
    def kind(self) -> str:
        """``"logs"`` or ``"trees"``."""
        return self.method.kind

    @property
    def own(self) -> Stems | None:
        """The measured population, unless the stems are synthetic."""
        return self.source if isinstance(self.source, Stems) else None

    def _parts(self) -> list[Declared]:
        recipe = [self.source] if isinstance(self.source, Recipe) else []
        return [self.method, self.rules, self.variation, self.tract, *recipe]

    def settings(self) -> dict[str, Setting]:
        """Every setting, in metric.

        Returns
        -------
        dict
            Values by their names in a link, as `of` and `change` take them.

        Examples
        --------
        >>> Scenario.of(k=80).settings()["k"]
        80.0
        """
        return dict(self._settings)

    @cached_property
    def _settings(self) -> dict[str, Setting]:
        values = {key: value for part in self._parts() for key, value in part.settings().items()}
        return {"stems": self.kind, "method": self.method.name, **values}

    def parameters(self) -> dict[str, Parameter[Any]]:
        """The declaration of each setting that has an effect here, with the choices that fit."""
        found = {p.key: p for part in self._parts() for p in part.parameters()}
        method, found["attribute"] = _menus(self.kind, (*self.method.attributes,), (*METHODS,))
        if self.own is not None:
            for key, fitted in Tract.around(self.own).settings().items():
                if key in found:
                    found[key] = found[key].but(default=fitted)
        return {"stems": STEMS, "method": method, **found}

    def differences(self, units: str = "metric") -> dict[str, Setting]:
        """The method, and those settings in effect that are not at their defaults, in `units`."""
        values = self.settings()
        return {"method": self.method.name} | {
            key: p.express(values[key], units)
            for key, p in self.parameters().items()
            if key not in ("stems", "method") and values[key] != p.default
        }

    @cached_property
    def stems(self) -> Stems:
        """The population on the tract, with the taper and least diameter applied."""
        stems, variation = self._on_tract, self.variation
        if variation == type(variation)(seed=variation.seed):
            return stems
        key = stems.digest, stems.notes, stems.crs, stems.scattered, variation
        return _POPULATIONS.get(key, lambda: variation.applied(stems))

    @cached_property
    def _on_tract(self) -> Stems:
        if isinstance(self.source, Stems):
            return on_tract(self.source, self.tract)
        return built(*self.building(self.source))

    def building(self, recipe: Recipe) -> tuple[Recipe, Bounds, int, str, float | None]:
        """The arguments of `built`, which are also its key in the cache."""
        taper = self.variation.taper
        # Stems must take the taper setting before they are given limbs.
        form = taper if recipe.makes_limbs and not isinstance(taper, str) else None
        return recipe, self.tract.bounds, self.variation.seed, self.tract.boundary, form

    @property
    def is_large(self) -> bool:
        """Whether the stems are synthetic, and so many that building them takes a while."""
        return isinstance(self.source, Recipe) and pricing.is_large(self.source)

    def check_price(self) -> None:
        """Refuse a large scene that is sure to be over a limit, without building its stems."""
        recipe, seed = self.source, self.variation.seed
        if not (isinstance(recipe, Recipe) and pricing.is_large(recipe)):
            return
        recipe.count_limbs(seed)
        # Stems that are trimmed take less room than their recipe's, and those in use have theirs.
        trims = getattr(self.variation, "least_diameter", 0) > 0
        if not (trims or _POPULATIONS.is_in_use(self.building(recipe))):
            pricing.room_for(recipe, seed, LAYOUT_COPIES)
        sample = replace(self, source=recipe.replace(count=pricing.SAMPLE)).stems
        pricing.check_sample(sample, recipe.count, self.tract, self.method, self.rules)

    def design(self, shared: Grid | None = None) -> Design:
        """Lay the survey out, refusing it if it is too large."""
        self.check_price()
        stems, seed = self.stems, self.variation.seed
        left_out = 0 if self.own is None else len(self.own) - len(self._on_tract)
        return Design(stems, self.tract, self.method, self.rules, seed, shared, left_out)

    def surface(self, progress: Progress | None = None) -> Surface:
        """Compute the sampling surface.

        Parameters
        ----------
        progress : callable, optional
            Told the share that is done. It may raise to stop the work.

        Returns
        -------
        Surface
            Computed afresh at each call.

        Examples
        --------
        >>> Scenario.of().surface()
        <Surface of volume by dlpds: truth 18.61 m³, mean 18.56 m³, sd 48.3 m³>
        """
        return Surface(self.design(), progress)

    def _headline(self) -> str:
        said = "method", *self.method.settings()
        changed = (f"{key}={value}" for key, value in self.differences().items() if key not in said)
        own = "" if self.own is None else f" on {counted(len(self.own), self.own.noun)}"
        return f"Scenario{own}: {', '.join([repr(self.method), *changed])}"

    def _overview(self) -> Overview:
        declared, values = self.parameters(), self.settings()
        always = ["stems", "method", *(p.key for p in self.method.parameters()), "attribute"]
        keys = dict.fromkeys([*always, *self.differences()])
        facts = [NamedValue(key, values[key], declared[key].unit) for key in keys]
        return Overview(facts, notes=["Every other setting is at its default."])


def _spelled_out(settings: dict[str, object]) -> dict[str, object]:
    """`settings`, on top of the parameters of a method that is given as an object."""
    method = settings.get("method")
    return {**method.settings(), **settings} if isinstance(method, Method) else settings


@lru_cache(maxsize=64)
def _menus(kind: str, attributes: tuple[str, ...], names: tuple[str, ...]) -> tuple[Choice, Choice]:
    """The methods among `names` for that `kind` of stem, and the `attributes` to choose from."""
    labels, noun = Rules.attribute.choices, "trees" if kind == "trees" else "pieces"
    fitting = {name: labels[name].replace("pieces", noun) for name in attributes}
    titles = {name: METHODS[name].title for name in names if METHODS[name].kind == kind}
    methods = METHOD.but(choices=titles, default=FIRST_METHOD[kind])
    return methods, Rules.attribute.but(choices=fitting)


def built(recipe: Recipe, bounds: Bounds, seed: int, boundary: str, form: float | None) -> Stems:
    """The recipe's stems for a tract, made once for all who ask."""

    def build() -> Stems:
        _room = pricing.room_for(recipe, seed, pricing.BUILDING_COPIES)
        if boundary == "rectangle":
            return recipe.build(bounds, seed, form)
        return built_inside(recipe, polygon_of(boundary, bounds), seed, form)

    return _POPULATIONS.get((recipe, bounds, seed, boundary, form), build)


def _declarations() -> Iterator[Parameter[Any]]:
    for cls in (*METHODS.values(), Rules, LogVariation, Tract, *RECIPES.values()):
        yield from declared_on(cls).values()


def all_parameters() -> dict[str, Parameter[Any]]:
    """One declaration for every setting that any scenario can have."""
    found: dict[str, Parameter[Any]] = {"stems": STEMS, "method": METHOD}
    for parameter in _declarations():
        found.setdefault(parameter.key, parameter)
    return found
