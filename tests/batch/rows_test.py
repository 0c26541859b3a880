"""Each input gets the right row, whatever it is and whatever happens to its process."""
import csv
import json
import os
import signal
import unittest
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote_to_bytes

from vault import SAMPLES, SHARED, VaultTest, two_sizes, two_sizes_saving


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.links: list[str] = []
        self.text = ""
        self.feed(path.read_text())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.links += [value for name, value in attrs if tag == "a" and name == "href" and value and value[0] != "#"]

    def handle_data(self, data: str) -> None:
        self.text += data


class Rows(VaultTest):
    def test_the_ranking_is_by_money_over_equal_tolerances(self) -> None:
        """Ten minutes are 15 at 90 an hour."""
        self.put("a/x.toml", two_sizes(4))
        self.put("b/x.toml", two_sizes(50))
        self.put("c/x.toml", two_sizes(4, head="volume = 1000\nshop_rate = 90"))
        self.put("d/x.toml", two_sizes(1))
        self.batch()
        expected = {"c/x.toml": 1500 * two_sizes_saving(4), "b/x.toml": two_sizes_saving(50),
                    "a/x.toml": two_sizes_saving(4), "d/x.toml": 0}
        rows = self.rows()
        self.assertEqual([(row["rank"], name) for name, row in rows.items()], list(enumerate(expected, 1)))
        with (self.folder / "out/summary.csv").open(encoding="utf-8-sig", newline="") as file:
            for line, (name, saving) in zip(csv.DictReader(file), expected.items(), strict=True):
                self.assertAlmostEqual(rows[name]["saving"], saving, places=7)
                self.assertAlmostEqual(float(line["saving"]), saving, places=7)
        self.assertEqual(len({row["folder"] for row in rows.values()}), 4)

    def test_a_row_has_the_result_of_the_command_line(self) -> None:
        self.put("slide.step", SAMPLES / "slide.step")
        flags = ("--volume", "500", "--inflation", "1,5", "--top", "1")
        self.batch(*flags)
        row = self.rows()["slide.step"]
        alone = json.loads(self.tolsmith("allocate", "vault/slide.step", "--json", "--no-report", *flags)[0])
        within = json.loads((self.folder / "out" / row["folder"] / "result.json").read_text())
        self.assertEqual([within[key] for key in ("dimensions", "methods")], [alone["dimensions"], alone["methods"]])
        self.assertEqual(row["saving"], alone["methods"]["equal"]["penalty_money"])
        self.assertTrue(row["assumed"])
        self.assertIn("assumed", Page(self.folder / "out/index.html").text)

    def test_parts_and_files_that_others_use_are_no_trouble(self) -> None:
        self.put_linked_assembly()
        self.put("fit.step", SAMPLES / "fit.step")
        self.put("fit.toml", SAMPLES / "fit.toml")
        self.put("shop.toml", "k = 0.6\n")
        self.put("notes.txt", "not an input")
        self.put("._fit.step", "what macOS leaves beside a file")
        self.batch()
        self.assertEqual(self.outcomes(), {
            "fit.toml": "done", "pair.step": "done", "plate.step": "single-part", "shop.toml": "cost-model",
            "Ring.stp": "referenced", "Shaft.stp": "referenced", "fit.step": "referenced"})
        users = {name: row["used_by"] for name, row in self.rows().items() if "used_by" in row}
        self.assertEqual(users, {"Ring.stp": "vault/pair.step", "Shaft.stp": "vault/pair.step",
                                 "fit.step": "vault/fit.toml"})
        self.assertFalse(self.rows()["fit.toml"]["assumed"])

    def test_a_review_ranks_by_what_today_s_tolerances_waste(self) -> None:
        """Cost goes as T^-0.55, so tolerances made for ±0.01 cost 2^0.55 times the optimum for ±0.02."""
        study = (SAMPLES / "fit.toml").read_text()
        self.put("fit.step", SAMPLES / "fit.step")
        self.put("tight.toml", study.replace("0.02", "0.01"))
        self.tolsmith("allocate", "vault/tight.toml", "--no-report", "--out", "vault/made")
        for name, tolerance in (("tight", "0.005"), ("loose", "0.02")):
            self.put(f"{name}.toml", study.replace("fit.step", "made/annotated.step").replace("0.02", tolerance))
        self.put("formula.toml", two_sizes(2))
        self.batch("--review", status=1)
        self.assertEqual(self.outcomes(), {"loose.toml": "done", "tight.toml": "fail", "formula.toml": "no-model",
                                           "made/annotated.step": "referenced", "fit.step": "no-requirement"})
        loose, tight = self.rows()["loose.toml"], self.rows()["tight.toml"]
        self.assertEqual((loose["rank"], loose["baseline"], tight["status"]), (1, "today", "not-met"))
        self.assertAlmostEqual(loose["saving_fraction"], 1 - 2 ** -0.55, delta=0.02)  # suggestions are rounded
        self.assertLess(tight["saving"], 0)

    def test_a_review_scans_a_model_that_has_tolerances_and_no_study(self) -> None:
        self.tolsmith("allocate", SAMPLES / "fit.toml", "--no-report", "--out", "made")
        text = (self.folder / "made/annotated.step").read_text()
        self.put("carries.step", text)
        self.put("bare.step", text.replace("Tolsmith", "Designer").replace("tolsmith", "designer"))
        self.tolsmith("batch", "vault", "--review", "--no-report", "--out", "out")
        self.assertEqual({name: (row["requirements"], row["assumed"]) for name, row in self.rows().items()},
                         {"carries.step": (1, False), "bare.step": (1, True)})

    def test_failing_an_assumed_requirement_gives_way_to_the_real_one(self) -> None:
        """A scan gives the fit H7/h6, about ±0.02, which tolerances made for ±0.2 cannot hold."""
        self.put("fit.step", SAMPLES / "fit.step")
        study = self.put("fit.toml", (SAMPLES / "fit.toml").read_text().replace("0.02", "0.2"))
        self.tolsmith("allocate", study, "--no-report", "--out", "made")
        text = (self.folder / "made/annotated.step").read_text()
        self.put("fit.step", text.replace("Tolsmith", "Designer").replace("tolsmith", "designer"))
        self.assertIn("not met: vault/fit.step", self.tolsmith("batch", "vault", "--review", "--out", "out")[1])
        self.assertEqual(self.outcomes(), {"fit.toml": "done", "fit.step": "referenced"})

    def test_a_hang_or_a_crash_costs_only_its_own_row(self) -> None:
        self.put_hang("crashes")
        self.put_hang("hangs")
        self.put("sound.toml", two_sizes(2))
        batch = self.start("vault", "--out", "out", "--no-report", "--jobs", "3", "--time-limit", "4")
        os.kill(self.worker_on(batch, "crashes.toml"), signal.SIGSEGV)
        self.assertEqual(batch.wait(), 1)
        self.assertEqual(self.outcomes(), {"sound.toml": "done", "crashes.toml": "crashed", "hangs.toml": "time-limit"})
        self.assertIn("Segmentation fault", Page(self.folder / "out/index.html").text)

    def test_the_memory_limit_stops_only_a_process_that_passes_it(self) -> None:
        self.put("large.toml", "# a comment\n" * 8_000_000)  # 96 MB, which a reader holds at least twice
        self.put("small.toml", two_sizes(2))
        self.batch("--memory-limit", "100", status=1)
        self.assertEqual(self.outcomes(), {"small.toml": "done", "large.toml": "memory-limit"})

    def test_a_row_gives_an_errors_line_without_the_inputs_path(self) -> None:
        (self.folder / "own").mkdir()
        (self.folder / "own/a: b.toml").write_text("\nunits = 'feet'\n")
        self.tolsmith("batch", "own", "--out", "out", status=1)
        row = json.loads((self.folder / "out/summary.jsonl").read_text())
        self.assertRegex(row["message"], '^Line 2: units is "feet"')

    def test_names_stay_text(self) -> None:
        names = ["=1+1.toml", "-2+3;=cmd.toml", "@SUM(1),\"x\".toml", "<script>'#?%41&amp;.toml", "齿轮 ü.toml",
                 "line\nend\x1b[2J.toml", os.fsdecode(b"raw \xe9.toml"), "x" * 79 + "é" * 80 + ".toml"]
        for name in names:
            self.put(name, two_sizes(2))
        self.put("part.toml", two_sizes(2, name="<img src=x>"))
        self.folder, out = self.vault, self.vault.parent / "out"  # so that each name opens its cell
        printed, log = self.tolsmith("batch", ".", "--out", out, status=1)
        self.assertNotIn("\x1b", printed + log)
        self.assertEqual(len(log.splitlines()), len(names) + 1)
        with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
            lines = list(csv.DictReader(file))
        self.assertEqual([line["status"] for line in lines], ["done"] * len(names) + ["bad-input"])
        cells = {line["input"] for line in lines}
        self.assertLessEqual({"'=1+1.toml", "'-2+3;'=cmd.toml", "'@SUM(1),\"x\".toml", names[3], names[4]}, cells)
        page = Page(out / "index.html")
        self.assertFalse(page.tags & {"script", "img"})
        self.assertIn(names[3], page.text)
        self.assertEqual(len({link for link in page.links if link.endswith("/report.html")}), len(names))
        for link in page.links:
            self.assertTrue((out / os.fsdecode(unquote_to_bytes(link))).is_file(), link)

    def test_a_list_reads_alike_however_it_was_saved(self) -> None:
        self.put("a b.toml", two_sizes(2))
        self.put("sub/é.toml", two_sizes(3))
        self.put("unlisted.toml", two_sizes(4))
        plain = "vault/a b.toml\n./vault/sub\nvault//sub/é.toml\nvault/gone.step\n"
        for data in (plain.encode(), plain.replace("\n", "\0").encode(), plain.replace("\n", "\r\n\r\n").encode(),
                     plain.encode("utf-8-sig"), plain.encode("utf-16"),
                     plain.replace("vault/a b.toml", '"vault/a b.toml"').encode()):
            self.tolsmith("batch", "-", "--out", "out", "--no-report", stdin=data, status=1)
            self.assertEqual(self.outcomes(), {"sub/é.toml": "done", "a b.toml": "done", "gone.step": "bad-path"})

    def test_outputs_are_never_inputs(self) -> None:
        self.put("fit.step", SAMPLES / "fit.step")
        (self.vault / "loop").symlink_to(self.vault)
        self.batch(out="vault/earlier")
        for _ in range(2):
            self.batch(out="vault")
            self.assertEqual(self.outcomes("vault"), {"fit.step": "done"})
        found = "\n".join(str(path) for path in self.vault.glob("results/*/*.step")) + "\nvault/fit.step"
        self.assertIn("own-output", self.tolsmith("batch", "-", "--out", "vault", stdin=found.encode())[1])
        self.assertEqual(self.outcomes("vault"), {"fit.step": "done"})

    def test_bad_usage_runs_nothing_and_harms_nothing(self) -> None:
        self.put("a.toml", two_sizes(2))
        mine = self.put("site/index.html", "mine")
        for flags, hint in [("vault", "--out DIR"), ("valut --out out", "valut"), ("- --out out", "list is empty"),
                            ("vault --out vault/site", "index.html"), ("vault --out vault/a.toml", "is a file"),
                            *((f"vault --out out {more}", more.split()[-1]) for more in (
                                "--jobs 0", "--shard 0/2", "--shard 3/2", "--shard 1/2x", "--volume many",
                                "--cost-model none.toml", "--encoding klingon", "--top 2 --review",
                                "--retry --merge"))]:
            with self.subTest(flags):
                self.assertIn(hint, self.tolsmith("batch", *flags.split(), status=2)[1])
                self.assertEqual(sorted(path.name for path in self.folder.rglob("*")),
                                 ["a.toml", "index.html", "site", "vault"])
        self.assertEqual(mine.read_text(), "mine")

    @unittest.skipUnless((SHARED / "models").is_dir(), f"{SHARED} is absent")
    def test_the_public_models_among_bad_files_and_a_killed_worker(self) -> None:
        """What each model is follows from its description: see models/README.md."""
        self.put("empty.step", "")
        self.put("truncated.step", (SHARED / "models/real/microscope.step").read_bytes()[:400_000])
        self.put_hang("killed")
        batch = self.start(SHARED.resolve() / "models", "vault", "--out", "out", "--no-report", "--jobs", "2")
        os.kill(self.worker_on(batch, "killed.toml"), signal.SIGKILL)
        self.assertEqual(batch.wait(), 1)
        rows = {Path(name).stem: row for name, row in self.rows().items()}
        expected = {
            ("done", None): "fit slide spacers_inch cycloidal_v1 microscope powertrain_unit shredder_unit slider_crank "
                            "box_sides",
            ("skipped", "nothing-found"): "bars clutch bearing_20x37x9_tflex",
            ("skipped", "single-part"): "nist_ctc_01_asme1_ap242-e1 nist_ftc_07_asme1_ap242-e2 nist_ftc_10_asme1_rb "
                                        "nist_ftc_10_asme1_ap242-e2 nist_stc_07_asme1_ap242-e3",
            ("skipped", "no-solids"): "nist_ftc_08_asme1_ap242-e1-tg",
            ("bad-input", "bad-step"): "empty truncated",
            ("failed", "killed"): "killed"}
        self.assertEqual({name: (row["status"], row.get("code")) for name, row in rows.items()},
                         {name: outcome for outcome, names in expected.items() for name in names.split()})
        for name in ("empty", "truncated", "killed"):
            self.assertIn(name, rows[name]["message"])
        done = {name: row for name, row in rows.items() if row["status"] == "done"}
        self.assertTrue(all(row["assumed"] for row in done.values()))
        # Each of the powertrain's chains has one made size among bought ones, and a fit takes standard classes, so
        # those have nothing to trade.
        self.assertEqual([name for name, row in done.items() if not row["saving"] > 0], ["fit", "powertrain_unit"])


if __name__ == "__main__":
    unittest.main(verbosity=2)
