"""In DRAW: changing a tolerance or a material and allocating again, beside opening the model; redraws included."""
import json
import tempfile
from pathlib import Path

from harness import SHARED, judge, measure

SCRIPT = """
pload -Tolsmith
proc seconds {script} {expr {[lindex [uplevel 1 [list time $script]] 0] / 1e6}}
tolopen $env(SAMPLE)
foreach round {1 2 3} {
    tolclose
    lappend open [seconds {tolopen $env(MODEL)}]
    set dimension [lindex [tolmethod suggested] 0]
    set requirement [lindex [dict get [::tolsmith::state] requirements] 0 0]
    lappend material [seconds {tolmaterial aluminium}]
    lappend limit [seconds {tollimits $requirement -tolerance 0.8}]
    lappend fix [seconds {tolfix $dimension 0.01}]
    lappend redraw [seconds {vrepaint}]
}
puts "figures \\[[join [lmap name {open material limit fix redraw} {tcl::mathfunc::min {*}[set $name]}] ,]\\]"
"""


def run(build: Path) -> bool:
    """A small sample is opened first, so that the opening does not count the start of OpenGL."""
    model, plugin = SHARED / "models/real/shredder_unit.STEP", build / "lib/tolsmith"
    if not model.exists():
        print(f"skipped: {SHARED} is absent")
        return True
    with tempfile.NamedTemporaryFile("w", suffix=".tcl") as script:
        script.write(SCRIPT)
        script.flush()
        output = measure(["xvfb-run", "-a", "env", f"LD_LIBRARY_PATH={plugin}", f"CSF_TolsmithDefaults={plugin}",
                          f"MODEL={model}", f"SAMPLE={build / 'samples/fit.toml'}",
                          plugin / "draw", "-f", script.name]).output
    opening, *changes, redraw = json.loads(output.partition("figures ")[2].splitlines()[0])
    print(f"     opening: {opening:.2f} s; one redraw alone: {1000 * redraw:.0f} ms")
    names = ("a material", "a requirement's tolerance", "a dimension's tolerance")
    return all([judge(f"changing {name} ({1000 * seconds:.0f} ms) / opening, %", 100 * seconds / opening, at_most=5)
                for name, seconds in zip(names, changes)])
