"""Words and colours for the study. Those of a result are the program's, in its `shown` and `palette` keys."""
from __future__ import annotations

from typing import Any

from .study import Json

# The program's colours, for what is drawn before it has answered.
PALETTE: Json = {"fixed": "#85a1c2", "requirement": "#056b40", "fault": "#d61a1f",
                 "cost": ["#ffe680", "#f78f29", "#a81a2e"]}


def figure(value: float, decimals: int = 4) -> str:
    text = f"{value:.{decimals}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def deviations(lower: float, upper: float) -> str:
    if lower == -upper:
        return "±" + figure(upper, 8)
    return "/".join(("+" if value > 0 else "") + figure(value, 8) for value in (upper, lower))


def typed(tolerance: Any) -> str:
    """A tolerance of a study, in any of its forms, as one would type it."""
    if isinstance(tolerance, dict) and set(tolerance) == {"lower", "upper"}:
        return deviations(tolerance["lower"], tolerance["upper"])
    return deviations(-tolerance, tolerance) if isinstance(tolerance, (int, float)) else str(tolerance)


def asked(keys: Json) -> str:
    """What a requirement of the study asks for."""
    bounds = ", ".join(f"{key} {keys[key]}" for key in ("min", "max") if key in keys)
    text = typed(keys["tolerance"]) if "tolerance" in keys else bounds or "goes together"
    return text + (" (assumed)" if keys.get("assumed") else "")


def complete(result: Json) -> Json:
    """A document from an earlier version has a result with no words or colours, and gets plain ones."""
    result.setdefault("palette", PALETTE)
    result.setdefault("shown", {"summary": f"{result['suggested']['cost']:.2f} minutes of machining per assembly."})
    for each in result["dimensions"]:
        nominal = "Ø" * (each["kind"] == "diameter") + figure(each["nominal"])
        tolerance = f"{each.get('class', '')} {deviations(each['lower'], each['upper'])}".strip()
        each.setdefault("label", each["description"])
        each.setdefault("shown", {"nominal": nominal, "tolerance": tolerance, "callout": f"{nominal} {tolerance}",
                                  "cost": "fixed" if each["fixed"] else f"{each['suggested_cost']:.3f}",
                                  "colour": PALETTE["fixed"] if each["fixed"] else PALETTE["cost"][1]})
    for each in result["requirements"]:
        limits = ", ".join(f"{key} {figure(each[key])}" for key in ("min", "max") if key in each)
        each.setdefault("shown", {"limits": f"{limits} {each['unit']}", "stack": limits})
        for link in each["chain"]:
            link.setdefault("shown", {"sensitivity": f"{link['sensitivity']:+.4g}", "share": f"{link['share']:.0%}"})
    return result


def rivals_of(requirement: Json) -> list[Json]:
    """Those of a pattern are only its other pairs of holes."""
    return [] if requirement["kind"] == "pattern" else list(requirement.get("rivals", []))


def links_of(requirement: Json) -> list[Json]:
    """Those of its chain, and then each that only its rivals have."""
    links = {link["dimension"]: link for link in requirement["chain"]}
    for rival in requirement.get("rivals", []):
        for link in rival["chain"]:
            share = {"share": "rival"} if rivals_of(requirement) else {}
            links.setdefault(link["dimension"], {**link, "shown": {**link["shown"], **share}})
    return list(links.values())
