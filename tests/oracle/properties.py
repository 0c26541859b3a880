"""What must be true of the program's answers to one random case."""
import math
from collections import Counter
from copy import deepcopy
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import iso286
import random_study
import step
from closed_form import Stack, drawn_clearance, least_clearance
from program import Answer, run
from scenes import scene_of
from study import SPELLINGS, Limits, Study, Text


class Fault(NamedTuple):
    rule: str
    detail: str
    studies: str


class Trial(NamedTuple):
    """One run: "allocate" or "review", on a study as it was written."""
    command: str
    text: Text
    answer: Answer

    @property
    def passed(self) -> bool:
        return self.answer.status == 0

    def outcomes(self) -> dict[str, bool]:
        rows = self.answer.json.get("requirements", []) if self.command == "review" else []
        return {"the study": self.passed} | {row["name"]: row["pass"] for row in rows}

    def dimensions(self) -> dict[str, Any]:
        """The result's dimension for each size: by its name, or else by part, nominal and direction."""
        study, found = self.text.study, {}
        twins = {name for pair in study.scene.twins for name in pair}
        for name in study.own:
            size = study.scene.sizes[name]
            rows = [d for d in self.answer.json["dimensions"] if d["id"] == name] or [
                d for d in self.answer.json["dimensions"] if size.picks and d["part"] == size.part
                and d["kind"] != "play" and (d["kind"] == "diameter") == (len(size.picks) == 1)
                and abs(d["nominal"] * self.text.unit - size.nominal) < 1e-4]
            if name in twins:
                along = study.frame.direction(tuple(b - a for a, b in zip(*(pick.at for pick in size.picks))))
                rows = [d for d in rows if d["placement"]["count"] == 2 or abs(sum(
                    v * (b - a) for v, a, b in zip(along, d["placement"]["start"], d["placement"]["end"]))) > 1]
            if rows:
                found[name] = rows[0]
        return found

    def limits(self) -> dict[str, Limits]:
        return {name: (d["lower"] * self.text.unit, d["upper"] * self.text.unit)
                for name, d in self.dimensions().items() if "lower" in d}


def sizes_that_count(study: Study) -> set[str]:
    """Both diameters of a pair set its play, also where it is drawn line to line."""
    names = {name for q in study.requirements for name, weight in q.measure.terms if weight}
    return names | {"hole", "peg"} if study.scene.fit else names


class Case:
    def __init__(self, program: Path, folder: Path, seed: int) -> None:
        self.program, self.folder, self.random = program, folder, Random(seed)
        self.scene = scene_of(seed)
        self.faults: list[Fault] = []
        self.counts: Counter[str] = Counter()

    def need(self, condition: Any, rule: str, detail: str, *trials: Trial) -> bool:
        if not condition:
            self.faults.append(Fault(rule, detail, "".join(
                f"--- {t.command}, model in {'inch' if t.text.inch_model else 'mm'}: {t.answer.said}\n{t.text}"
                for t in trials)))
        return bool(condition)

    def start(self, command: str, text: Text, *arguments: str) -> Trial:
        trial = Trial(command, text, run(self.program, self.folder, command, *arguments))
        code = trial.answer.json.get("error", {}).get("code")
        self.need(code in (None, "infeasible"), "a sound study gets a verdict", f"{command} ends in {code}", trial)
        return trial

    def attempt(self, command: str, study: Study, *spellings: str, model: str = "model.step") -> Trial:
        text, scene = Text(study, frozenset(spellings)), study.scene
        (self.folder / "model.step").write_text(
            step.assembly(scene.solids, scene.instances, study.frame, text.inch_model))
        (self.folder / "study.toml").write_text(str(text), encoding="utf-8")
        if command == "allocate":
            return self.start(command, text, "study.toml", "--out", "out", "--no-report")
        return self.start(command, text, model, "--study", "study.toml")

    def what_is_met_holds(self, trial: Trial, limits: dict[str, Limits]) -> None:
        study, outcomes = trial.text.study, trial.outcomes()
        for q in study.requirements:
            stack = Stack(study, q, limits)
            if outcomes.get(q.name, trial.passed):
                self.need(stack.holds(), f"what {trial.command} calls met holds", f"{stack} at {limits}", trial)
        if trial.passed:
            least = least_clearance(study, limits)
            self.need(least > -1e-8, f"a pin that {trial.command} passes goes in", f"clearance {least:.6g}", trial)

    def what_fits_is_met(self, trial: Trial, limits: dict[str, Limits]) -> None:
        study, outcomes = trial.text.study, trial.outcomes()
        stacks = [Stack(study, q, limits) for q in study.requirements]
        fits = {stack.requirement.name: stack.clearly_fits() for stack in stacks}
        fits["the study"] = all(fits.values())
        if least_clearance(study, limits) > 1e-4:
            self.counts[f"{trial.command} clearly fits"] += fits["the study"]
            failed = [name for name, passed in outcomes.items() if fits[name] and not passed]
            self.need(not failed, f"{trial.command} passes what clearly fits",
                      f"{failed} at {limits}: {'; '.join(map(str, stacks))}", trial)

    def figures_are_the_closed_form(self, trial: Trial, limits: dict[str, Limits]) -> None:
        rows = {row["name"]: row for row in trial.answer.json.get("requirements", [])}
        for q in trial.text.study.requirements:
            if q.name in rows and "analysis" in rows[q.name] and not q.measure.formula:
                stack, row = Stack(trial.text.study, q, limits), rows[q.name]
                mean, slopes = stack.readings()[0]
                got = [x * trial.text.unit for x in (row["nominal"], row["mean"], row["analysis"]["worst_case"])]
                want = [stack.nominal, mean, stack.worst_case(slopes)]
                self.need(all(abs(a - b) < 1e-5 for a, b in zip(got, want)),
                          "nominal, mean and worst case are the closed form's", f"{q.name}: {got}, not {want}", trial)

    def suggestions_are_complete_and_bounded(self, trial: Trial) -> bool:
        study, limits = trial.text.study, trial.limits()
        given = study.given()
        needed = sizes_that_count(study)
        for name, (lower, upper) in limits.items():
            nominal = study.scene.sizes[name].nominal
            if name in given:
                self.need(math.dist(given[name], (lower, upper)) < 1e-8, "a given tolerance is kept",
                          f"{name} has {lower, upper}, not {given[name]}", trial)
                continue
            least, most = study.setting(name, "min_tolerance") or 0, study.setting(name, "max_tolerance") or math.inf
            self.need(least - 1e-9 <= (upper - lower) / 2 <= most + 1e-9 and upper > lower,
                      "a suggestion keeps its bounds", f"{name} has {lower, upper}, bounds {least, most}", trial)
            graded = study.standard_grades and iso286.covers(nominal)
            self.need(not graded or iso286.is_grade((upper - lower) / 2, nominal),
                      "a standard suggestion is an ISO 286 grade", f"{name} has {lower, upper}", trial)
        return self.need(needed <= set(limits), "every size that counts has a tolerance",
                         f"none for {sorted(needed - set(limits))}", trial)

    def a_line_to_line_pair_runs(self, trial: Trial) -> None:
        """Left to itself it is H7/g6, or that at a finer grade. Two free sizes that may grip are warned of."""
        study, limits, pair = trial.text.study, trial.limits(), ("hole", "peg")
        if not study.scene.fit or drawn_clearance(study) or set(pair) & set(study.given()):
            return
        bounded = any(study.setting(name, key) for name in pair for key in ("min_tolerance", "max_tolerance"))
        got, size = [*limits["hole"], *limits["peg"]], study.scene.sizes["peg"].nominal
        if not bounded and all(q.measure.play for q in study.requirements):
            fits = [[*iso286.deviations(f"H{n}", size), *iso286.deviations(f"g{n - 1}", size)] for n in range(2, 8)]
            self.need(any(math.dist(got, fit) < 1e-8 for fit in fits), "a plain peg runs", f"{got}", trial)
        warned = any(warning["code"] == "fit-may-grip" for warning in trial.answer.json["warnings"])
        self.need(warned == (limits["hole"][0] < limits["peg"][1] - 1e-9), "a fit that may grip is warned of",
                  f"{got}", trial)

    def rules_are_fair(self, trial: Trial) -> None:
        study, result = trial.text.study, trial.answer.json
        rows, given, optimum = trial.dimensions(), study.given(), result["methods"]["optimal"]["cost"]
        for rule, method in result["methods"].items():
            self.need(method["cost"] >= optimum * (1 - 1e-6) - result.get("duality_gap", 0),
                      "no simple rule beats the optimum", f"{rule} costs {method['cost']}, less than {optimum}", trial)
            if any(q.measure.formula for q in study.requirements):
                continue  # how far a curved requirement is filled depends on where it is linearised
            found = {d["dimension"]: d["tolerance"] * trial.text.unit for d in method["dimensions"]}
            free = {name: found[d["id"]] for name, d in rows.items() if name not in given and d["source"] != "fit"}
            limits = trial.limits() | given | {name: (-half, half) for name, half in free.items()}
            stacks = [Stack(study, q, limits) for q in study.requirements]
            self.need(all(stack.holds() for stack in stacks) and least_clearance(study, limits) > -1e-7,
                      "a rule's tolerances hold", f"{rule} gives {free}: {'; '.join(map(str, stacks))}", trial)
            for name, half in free.items():
                more = 1.01 * half
                grown = limits | {n: (-more, more) for n in free if rows[n] is rows[name]}
                full = any(0.99 < stack.load() < Stack(study, stack.requirement, grown).load() for stack in stacks)
                most = min(study.setting(n, "max_tolerance") or math.inf for n in free if rows[n] is rows[name])
                if name in ("hole", "peg") and drawn_clearance(study):
                    most = min(most, drawn_clearance(study) / 2, half + least_clearance(study, limits))
                self.need(full or more > most, "a rule leaves no dimension that could grow",
                          f"{rule} gives {free}, and {name} has room", trial)

    def loosening_keeps_the_verdict(self, trial: Trial) -> None:
        study = trial.text.study
        if not trial.passed and not study.given():
            return
        loosen = random_study.loosen_a_requirement if trial.passed else random_study.loosen_a_part
        other = self.attempt(trial.command, loosen(self.random, study))
        before, after = trial.outcomes(), other.outcomes()
        flipped = [name for name in before if before[name] == trial.passed != after.get(name, trial.passed)]
        self.need(not flipped, "a looser requirement still passes" if trial.passed else "a looser part still fails",
                  f"{flipped} changed", trial, other)

    def a_missing_tolerance_never_passes(self, fixed: Study) -> None:
        study, name = deepcopy(fixed), self.random.choice(sorted(fixed.own))
        study.keys_for(name).clear()
        if name in sizes_that_count(study) - set(study.given()):
            trial = self.attempt("review", study)
            self.need(not trial.passed, "a missing tolerance never passes", f"{name} has none", trial)

    def difference(self, one: Trial, two: Trial) -> str:
        """Suggestions are rounded in the study's unit, so the exact optimum is compared."""
        if one.outcomes() != two.outcomes():
            return f"{one.outcomes()} and {two.outcomes()}"
        if "error" in one.answer.json or "error" in two.answer.json:
            return ""
        a, b = ({name: d["tolerance"] * t.text.unit for name, d in t.dimensions().items() if "tolerance" in d}
                for t in (one, two))
        close = a.keys() == b.keys() and all(math.isclose(a[name], b[name], rel_tol=2e-3) for name in a)
        return "" if close else f"{a} and {b}"

    def spellings_agree(self, trial: Trial) -> None:
        """Half of the spellings change at once; if that matters, each is tried alone to name the one at fault."""
        study = trial.text.study
        chosen = self.random.sample(SPELLINGS, len(SPELLINGS) // 2)
        if study.scene.fit and not drawn_clearance(study) and any(
                {"min_tolerance", "max_tolerance"} & set(keys) for keys in study.parts.values()):
            chosen = [s for s in chosen if s != "keys on dimensions"]  # only its own bounds keep a size from a class
        other = self.attempt(trial.command, study, *chosen)
        if self.difference(trial, other):
            alone = (self.attempt(trial.command, study, spelling) for spelling in chosen)
            other = next((t for t in alone if self.difference(trial, t)), other)
            self.need(False, f"two spellings agree ({', '.join(sorted(other.text.spellings))})",
                      self.difference(trial, other), trial, other)

    def finest(self, study: Study) -> dict[str, Limits] | None:
        """Limits that an allocation could choose. Grades are up to 1.7 times apart."""
        given, step_up = study.given(), 1.7 if study.standard_grades else 1
        free = {name: step_up * (study.setting(name, "min_tolerance") or 0.001)
                for name in study.own if name not in given}
        if drawn_clearance(study) and max(free.get("hole", 0), free.get("peg", 0)) > drawn_clearance(study) / 2:
            return None
        return given | {name: (-half, half) for name, half in free.items()}

    def check(self) -> None:
        study, fixed = random_study.draw(self.random, self.scene(self.random))
        reviewed = self.attempt("review", fixed)
        self.what_is_met_holds(reviewed, fixed.given())
        self.what_fits_is_met(reviewed, fixed.given())
        self.figures_are_the_closed_form(reviewed, fixed.given())
        if reviewed.passed:
            self.a_missing_tolerance_never_passes(fixed)
        allocated = self.attempt("allocate", study)
        if finest := self.finest(study):
            self.what_fits_is_met(allocated, finest)
        if allocated.passed:
            if self.suggestions_are_complete_and_bounded(allocated):
                limits = allocated.limits() | study.given()
                self.what_is_met_holds(allocated, limits)
                self.figures_are_the_closed_form(allocated, limits)
                self.a_line_to_line_pair_runs(allocated)
                self.rules_are_fair(allocated)
            again = self.start("review", allocated.text, "out/annotated.step")
            self.need(again.passed, "what allocate suggests passes review", "of the annotated model", again)
            over = self.attempt("review", fixed, model="out/annotated.step")
            self.need(not self.difference(reviewed, over), "a study's tolerance overrides an earlier suggestion",
                      self.difference(reviewed, over), allocated, over)
        for trial in reviewed, allocated:
            self.counts[f"{trial.command} {'passes' if trial.passed else 'fails'}"] += 1
            self.loosening_keeps_the_verdict(trial)
            self.spellings_agree(trial)
