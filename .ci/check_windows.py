"""check_windows.py BUILD: has MinGW check the syntax of what BUILD would compile. Nothing is built or run."""
import json
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

COMPILER = "x86_64-w64-mingw32-g++-posix"
# Only these are taken from /usr/include, so that a POSIX header is not found there.
LIBRARIES = ("boost", "CLI", "fmt", "muParser*", "nlohmann", "pugi*", "toml++", "xlsxwriter*", "zip*.h")
ICONV = """#include <stddef.h>
typedef void* iconv_t;
iconv_t iconv_open(const char*, const char*);
size_t iconv(iconv_t, char**, size_t*, char**, size_t*);
int iconv_close(iconv_t);
"""  # GNU libiconv's, of which Debian has no Windows package
PRELUDE = Path(__file__).resolve().parents[1] / "plugin/system/windows_prelude.hpp"


def check(entry: dict[str, str], headers: Path) -> str:
    words = shlex.split(entry["command"])
    flags = words[1:words.index("-o")]
    source = Path(entry["file"])
    done = subprocess.run([COMPILER, *flags, "-include", PRELUDE, "-isystem", headers, "-Wno-subobject-linkage",
                           "-fsyntax-only", "-x", "c++", "-"],
                          input=source.read_text().replace("/posix.cpp", "/windows.cpp"), cwd=source.parent,
                          capture_output=True, text=True)
    return (done.stderr or f"{source} failed\n") if done.returncode else ""


def main(build: Path) -> int:
    headers = build / "headers"
    headers.mkdir(exist_ok=True)
    for path in (path for pattern in LIBRARIES for path in Path("/usr/include").glob(pattern)):
        if not (headers / path.name).is_symlink():
            (headers / path.name).symlink_to(path)
    (headers / "iconv.h").write_text(ICONV)
    entries = json.loads((build / "compile_commands.json").read_text())
    with ThreadPoolExecutor(cpu_count()) as pool:
        faults = "".join(pool.map(lambda entry: check(entry, headers), entries))
    print(faults or f"windows: {len(entries)} batches of sources pass")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
