"""The answers that the page shows, from the saved posterior. They are the sections' own."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from nitinol.reliability.data.fields.field import Field
from nitinol.reliability.device.attribution import attribute
from nitinol.reliability.device.estimates import factor_text
from nitinol.reliability.device.part_plot import RISK_COLOURS
from nitinol.reliability.device.picture import DECADES, Picture
from nitinol.reliability.device.result import DeviceResult
from nitinol.reliability.device.risk import DeviceRisk
from nitinol.reliability.device.sweeps import Changes, sweep
from nitinol.reliability.errors import InputError
from nitinol.reliability.findings import SIMULATED, Finding, gravest_first
from nitinol.reliability.json_form import JsonObject, dumps
from nitinol.reliability.life import curves
from nitinol.reliability.life.checks import fit_findings
from nitinol.reliability.life.conditions import CONDITIONS
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.result import LifeResult
from nitinol.reliability.plots.style import load_axis
from nitinol.reliability.probability import Probability
from nitinol.reliability.rounding import median_and_bound, probability, supported
from nitinol.reliability.units import load_unit
from nitinol.reliability.verdict.judgement import Judgement, unexamined
from nitinol.studies.app.messages import shown
from nitinol.studies.app.workspace import Run, Workspace
from nitinol.studies.execution.running import analyse_all
from nitinol.studies.execution.verification import replay_context
from nitinol.studies.layout.grounds import judgement_blocks
from nitinol.studies.sections.device import analysis, bench_only, flaws
from nitinol.studies.sections.device.assembly import Assembly
from nitinol.studies.sections.device.field_file import FieldFile
from nitinol.studies.sections.device.reading import field_table
from nitinol.studies.sections.device.settings import Settings
from nitinol.studies.sections.device.tables import hot_spots_table
from nitinol.studies.sections.life.settings import Questions
from nitinol.studies.sections.life.summary import life_json, life_result
from nitinol.studies.study.context import Context
from nitinol.studies.study.folder import read_manifest

_CURVE_DRAWS, _CURVE_POINTS = 200, 20
_DEMONSTRATED_MARGIN = "Demonstrated margin"


@dataclass(eq=False)
class Explorer:
    """Keeps what a further question can use again: the fit, the fields, and the last device."""

    space: Workspace
    _fit: tuple[Run, Context] | None = None
    _fields: tuple[str, dict[str, Field]] = field(default_factory=lambda: ("", {}))
    _device: tuple[str, DeviceRisk, Assembly] | None = None

    def fit(self) -> JsonObject:
        """What the sections that were fitted have to say."""
        context = self._fitted()
        sections = [
            {"title": o.title, "answer": o.answer, "verdict": o.verdict, "simulated": o.simulated}
            for name, o in context.outcomes.items()
            if name != self.space.life_section
        ]
        main = context.posteriors.get("life")
        findings = [
            f
            for name, o in context.outcomes.items()
            if name != self.space.life_section
            for f in o.findings
        ]
        if isinstance(main, LifePosterior):
            findings = [*fit_findings(main), *findings]
        return {
            "posterior": main and main.headline(),
            "sections": sections,
            "findings": gravest_first(findings),
        }

    def coupon(self) -> JsonObject:
        name, posterior = self.space.life_section, self._fitted().posteriors.get("life")
        if name is None or not isinstance(posterior, LifePosterior):
            raise InputError(
                "This study has no lives to explore.", "Its answers are in the report."
            )
        study = self.space.study(
            {k: v for k, v in self.space.tables.items() if k in (name, "criterion")}
        )
        questions = study.sections[name]
        assert isinstance(questions, Questions)
        # The page shows one load, so the study's further ones are left to the report.
        answers = life_result(posterior, study.criterion, questions.model_copy(update={"at": ()}))
        risk, margin = answers.design or next(iter(answers.risks[-1:]), None), answers.safety_factor
        factor, lives = load_axis(posterior.lives.kind)[0], posterior.lives
        tiles = {
            "Allowable": answers.allowable_text(answers.allowable),
            "Safety factor": "none" if margin is None else supported(margin, side="down"),
        }
        return _answer(answers.sentence(), risk, tiles, answers.judgement, answers.findings) | {
            "results": life_json(answers),
            "at": risk and answers.load(risk.load),
            "simulated": posterior.simulated,
            "criterion": study.criterion,
            "load": {
                "unit": load_unit(lives.kind),
                "now": risk and factor * risk.load,
                "tested": factor * lives.load,
            },
            "conditions": {
                c.name: {
                    "now": getattr(answers.estimates.prediction, c.name),
                    "tested": c.of(lives),
                }
                for c in CONDITIONS
            },
            "curves": _curves(answers) if len(lives) else None,
        }

    def verdict(self) -> JsonObject:
        """A device's numbers and verdict, which come well before the rest of its answer."""
        result = self._result()
        # The rest of its findings need the slow attribution of the risk to the points.
        return _device_answer(result, "", result.risk.plain_judgement.findings)

    def device(self) -> JsonObject:
        result = self._result()
        found = result.risk
        return _device_answer(result, result.sentence(), result.findings) | {
            "results": {"risk": found.risk, "safety_factor": found.safety_factor},
            "criterion": found.criterion,
            "scale": found.whole.scale,
            "compared": _compared(
                found.risk.median,
                found.risk.upper,
                found.safety_factor,
                found.risk.upper <= found.criterion.limit,
            ),
            "picture": _picture(found.picture),
            "tables": shown(
                [
                    *(
                        [hot_spots_table(found.picture, found.device.field.kind)]
                        if found.picture
                        else []
                    ),
                    *map(field_table, result.other_fields),
                ]
            ),
        }

    def designs(self) -> list[JsonObject]:
        """The other designs, as the report's sweep has them. None of them is a verdict."""
        found, assembly = self._assessed()
        designs = assembly.changes(found.device).designs
        rows = sweep(found.answers, Changes(designs=designs))
        return [
            {
                "name": name,
                "results": row,
                "tiles": _compared(row.median, row.upper, row.safety_factor, row.within_limit),
                "picture": _picture(
                    Picture.of(
                        other, attribute(found.answers.for_device(other), other, found.criterion)
                    )
                ),
            }
            for (name, other), row in zip(designs, rows, strict=True)
        ]

    def _fitted(self) -> Context:
        """The fitted sections, replayed once from their folder."""
        space = self.space
        if not space.to_fit():
            return Context(space.study())
        if (run := space.current_fit) is None:
            raise InputError("These data have not been fitted yet.", "Go to the step 'Fit'.")
        if self._fit is None or self._fit[0] is not run:
            saved = replay_context(run.folder, read_manifest(run.folder))
            analyse_all(context := replace(saved, study=space.study(space.to_fit()), inputs={}))
            self._fit, self._device = (run, context), None
        return self._fit[1]

    def _result(self) -> DeviceResult:
        return replace(analysis.device_result(*self._assessed()), judged=True, thorough=False)

    def _assessed(self) -> tuple[DeviceRisk, Assembly]:
        fitted, tables = self._fitted(), self.space.tables
        study = self.space.study({k: v for k, v in tables.items() if k in ("device", "criterion")})
        context, settings = replace(fitted, study=study, inputs={}), study.sections["device"]
        assert isinstance(settings, Settings)
        stamps = self.space.stamps({"device": tables["device"]})
        # A block's count, and by default a bench test's, are stated over the horizon.
        horizon = study.criterion.cycles if settings.blocks or settings.bench else None
        tested_scale = settings.bench and (settings.tested_scale or settings.scale)
        kept = settings.model_dump(exclude={"scale", "tested_scale", "sweep"})
        key = dumps([kept, stamps, horizon, tested_scale])
        if self._device and self._device[0] == key:
            _, found, assembly = self._device
            if (found.criterion, found.whole.scale) != (study.criterion, settings.scale):
                found = found.asked(study.criterion, settings.scale)
            self._device = key, found, replace(assembly, settings=settings, context=context)
            return self._device[1:]
        if bench_only.applies(settings):
            raise InputError("A bench test alone has no field to explore.", "See the report.")
        if flaws.has_crack_fit(settings, context):
            raise InputError(
                "A crack fit gives tolerable flaws, and no risk.", "They are in the report."
            )
        read_as = dumps(
            [
                settings.model_dump(include={*FieldFile.model_fields}),
                settings.coupon.reading,
                bool(settings.coupon.area),
                stamps,
                id(fitted),
            ]
        )
        if self._fields[0] != read_as:
            self._fields = read_as, {}
        self._device = key, *analysis.assess(settings, context, self._fields[1])
        return self._device[1:]


def _device_answer(result: DeviceResult, sentence: str, findings: Sequence[Finding]) -> JsonObject:
    found = result.risk
    if found.demonstrated_margin:
        tiles = {_DEMONSTRATED_MARGIN: f"{found.demonstrated_margin:g}"}
    else:
        tiles = {"Safety factor": factor_text(found.answers.margin)}
    labelled = [SIMULATED, *findings] if result.simulated else findings
    shown = _answer(sentence, found.risk, tiles, result.judgement, labelled)
    return shown | {"simulated": result.simulated}


def _answer(
    sentence: str,
    risk: Probability | None,
    tiles: dict[str, str],
    judgement: Judgement | None,
    findings: Sequence[Finding],
) -> JsonObject:
    verdict = judgement and judgement.verdict
    risks = {}
    if judgement and judgement.demonstration and judgement.met_by == "demonstration":
        risks = {"Demonstrated bound": judgement.demonstration.written(judgement.criterion)}
        # The model's margin is not what the pass rests on.
        tiles = {name: text for name, text in tiles.items() if name == _DEMONSTRATED_MARGIN}
    elif risk:
        median, upper = median_and_bound(risk)
        unsupported = ", not established" if verdict == "inconclusive" else ""
        risks = {f"Upper bound{unsupported}": upper, "Median risk": median}
    return {
        "sentence": sentence,
        "verdict": verdict,
        "tiles": risks | tiles,
        "grounds": shown(judgement_blocks(judgement)),
        "findings": gravest_first([*findings, *unexamined(judgement)]),
    }


def _compared(median: float, upper: float, margin: float | None, within: bool) -> dict[str, str]:
    return {
        "Median risk": probability(median),
        "Upper bound": probability(upper, side="up"),
        "Safety factor": "none" if margin is None else supported(margin, side="down"),
        "Within the limit": "yes" if within else "no",
    }


def _curves(answers: LifeResult) -> JsonObject:
    checked, lives = answers.estimates, answers.posterior.lives
    factor, title = load_axis(lives.kind)
    cycles = curves.lives_of_interest(checked, _CURVE_POINTS)
    loads = curves.loads_of_interest(
        checked, [risk.load for risk in answers.risks], 2 * _CURVE_POINTS
    )
    return {
        "axis": title,
        "label": checked.criterion.label,
        "cycles": cycles,
        "life": factor * curves.life_curves(checked, cycles, _CURVE_DRAWS),
        "loads": factor * loads,
        "risk": curves.risk_curves(checked, loads, 5 * _CURVE_DRAWS),
        "tests": {
            "load": factor * lives.load,
            "cycles": lives.cycles,
            "fractured": lives.fractured,
        },
    }


def _picture(picture: Picture | None) -> JsonObject | None:
    if picture is None:
        return None
    return {
        "places": picture.places.T,
        "log_shares": picture.log_shares.round(2),
        "hot_spots": picture.hot_spots,
        "decades": DECADES,
        "colours": RISK_COLOURS,
    }
