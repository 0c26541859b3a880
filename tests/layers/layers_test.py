"""No product target sees the insides of another. Run as layers_test.py BUILD.

Each of core, geometry, samples and the folders of plugin shows the others its `include` folder, and nothing else.
Tests are not checked, since a library's own may see its insides.
"""
import json
import re
import shlex
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv[1]).resolve()
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
SEARCH_FLAG = re.compile(r"(?:-I|-isystem|-iquote|-idirafter)(.*)")


def search_paths(entry):
    words = shlex.split(entry["command"])
    for word, following in zip(words, words[1:] + [""]):
        if flag := SEARCH_FLAG.fullmatch(word):
            yield Path(entry["directory"], flag[1] or following).resolve()


def violations(source, build, commands):
    """A line for each include path and each #include that leads into another target."""
    rooms = [source / name for name in ("core", "geometry", "samples")]
    rooms += [folder for folder in (source / "plugin").iterdir() if folder.is_dir()]

    def opens_another(path, own):
        return any(room.is_relative_to(path) or path.is_relative_to(room) and not path.is_relative_to(room / "include")
                   for room in rooms if room != own)

    found = set()
    for room in rooms:
        name = room.relative_to(source)
        # By where the object goes, since the source of a unity build is a generated one.
        paths = {path for entry in commands if re.search(rf"(^| )-o {name}/", entry["command"])
                 or Path(entry["directory"]).is_relative_to(build / name) for path in search_paths(entry)}
        found |= {f"{name} searches {path.relative_to(source)}" for path in paths
                  if path.is_relative_to(source) and opens_another(path, room)}
        for file in room.rglob("*.[ch]pp"):
            for header in INCLUDE.findall(file.read_text()):
                places = ((folder / header).resolve() for folder in (file.parent, *paths))
                if any(place.is_file() and opens_another(place, room) for place in places):
                    found.add(f"{file.relative_to(source)} includes {header}")
    return sorted(found)


class Layers(unittest.TestCase):
    commands = json.loads((BUILD / "compile_commands.json").read_text())

    def test_no_target_sees_the_insides_of_another(self):
        self.assertEqual(violations(SOURCE, BUILD, self.commands), [])

    def test_only_the_system_library_and_the_linux_targets_use_posix(self):
        posix = re.compile(r"#include <(unistd|fcntl|poll|pthread|dlfcn|sys/\w+)\.h>")
        users = {str(file.relative_to(SOURCE)) for name in ("core", "geometry", "samples", "plugin")
                 for file in (SOURCE / name).rglob("*.[ch]pp") if posix.search(file.read_text())}
        self.assertEqual({name for name in users if not name.startswith(("plugin/batch/", "plugin/draw/"))},
                         {"plugin/system/src/posix.cpp", "plugin/cli/batch.cpp", "plugin/cli/view.cpp"})

    def test_a_path_planted_in_a_real_command_is_caught(self):
        entry = next(each for each in self.commands if "tolsmith_batch.dir" in each["command"])
        planted = {**entry, "command": f"{entry['command']} -I{shlex.quote(str(SOURCE / 'plugin/report/src'))}"}
        self.assertIn("plugin/batch searches plugin/report/src", violations(SOURCE, BUILD, [planted]))

    def test_a_planted_include_is_caught_however_it_is_spelt(self):
        source = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        for name, text in {
                "plugin/a/include/open.hpp": "", "plugin/a/src/own.hpp": "", "plugin/a/src/a.cpp": '#include "own.hpp"',
                "plugin/b/b.cpp": '#include "open.hpp"\n#include "../a/src/own.hpp"\n#include <../src/own.hpp>'
        }.items():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_text(text)
        commands = [{"directory": str(source / "build"), "command": "c++ -isystem ../plugin/a/include -o plugin/b/b.o"}]
        self.assertEqual(violations(source, source / "build", commands),
                         ["plugin/b/b.cpp includes ../a/src/own.hpp", "plugin/b/b.cpp includes ../src/own.hpp"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
