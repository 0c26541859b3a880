"""Running again does only what is missing or has changed, and ends as an unbroken run would."""
import os
import resource
import shutil
import signal
import subprocess
import unittest

import openpyxl
from vault import PROGRAM, SAMPLES, SUMMARIES, VaultTest, command_of, two_sizes, wait_for


class Resume(VaultTest):
    def stop_midway(self) -> tuple[subprocess.Popen[bytes], int]:
        """A batch that has done a and b, and is stuck on c with d and e to come; and its worker."""
        for area, name in enumerate("ade", 2):
            self.put(f"{name}.toml", two_sizes(area))
        self.put("b.step", SAMPLES / "fit.step")
        self.pipe = self.put_hang("c")
        batch = self.start("vault", "--out", "out", "--no-report", "--jobs", "1")
        worker = self.worker_on(batch, "c.toml")
        wait_for(lambda: len(list(self.folder.glob("out/results/*/row.json"))) == 2)
        return batch, worker

    def check_resumes(self) -> None:
        self.pipe.unlink()
        self.pipe.write_text("k = 0.6\n")
        self.assertEqual(self.batch(), ["c.toml", "d.toml", "e.toml"])
        self.batch("--jobs", "3", out="unbroken")
        self.assertEqual(self.summaries(), self.summaries("unbroken"))

    def test_after_kill_9_no_worker_lives_and_nothing_looks_finished(self) -> None:
        batch, worker = self.stop_midway()
        batch.kill()
        wait_for(lambda: not command_of(worker))
        self.assertEqual(os.listdir(self.folder / "out"), ["results"])
        self.check_resumes()

    def test_after_ctrl_c_the_summary_says_what_is_left(self) -> None:
        batch, worker = self.stop_midway()
        self.assertIn("Another batch", self.tolsmith("batch", "vault", "--out", "out", status=2)[1])
        os.killpg(batch.pid, signal.SIGINT)
        self.assertEqual(batch.wait(), -signal.SIGINT)
        self.assertEqual(command_of(worker), [])
        self.assertEqual(self.outcomes(), {"a.toml": "done", "b.step": "done",
                                           "c.toml": "pending", "d.toml": "pending", "e.toml": "pending"})
        self.assertIn("Unfinished: 3 of 5", self.summaries()["index.html"])
        self.check_resumes()

    def test_after_writes_were_refused_it_does_what_was_lost(self) -> None:
        """A limit on the size of files stands in for a full disk."""
        self.put("a.toml", two_sizes(2))
        self.put("b.step", SAMPLES / "fit.step")
        for size in (100, 12000):  # no row can be recorded; then only b's annotated.step and the index are too large
            # One job, since a second would be killed at some moment of its own when the first one's row fails.
            done = subprocess.run([PROGRAM, "batch", "vault", "--out", "out", "--no-report", "--jobs", "1"],
                                  cwd=self.folder, capture_output=True, text=True,
                                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assertEqual(done.returncode, 3, done.stderr)
            self.assertIn("run again", done.stderr)
            self.assertNotIn("another place", done.stderr)
            self.assertEqual(os.listdir(self.folder / "out"), ["results"])
            self.assertEqual({path.name for path in self.folder.glob("out/results/b.step*/*")} - {"row.json"}, set())
        self.assertEqual(self.batch(), ["b.step"])
        self.batch(out="unbroken")
        self.assertEqual(self.summaries(), self.summaries("unbroken"))

    def test_a_change_to_any_file_that_an_input_reads_counts(self) -> None:
        self.put_linked_assembly()
        (self.vault / "plate.step").unlink()
        study = (SAMPLES / "fit.toml").read_text().replace("fit.step", "pair.step")
        self.put("pair.toml", 'cost_model = "shop.cost"\n' + study)
        self.put("shop.cost", "k = 0.6\n")
        self.put("other.toml", two_sizes(2))
        self.assertEqual(len(self.batch()), 5)
        for name, users in (("pair.toml", ["pair.toml"]), ("shop.cost", ["pair.toml"]),
                            ("pair.step", ["pair.step", "pair.toml"]),
                            ("Ring.stp", ["Ring.stp", "pair.step", "pair.toml"])):
            with self.subTest(name):
                path = self.vault / name
                before = path.stat()
                path.write_bytes(path.read_bytes()[:-1] + b" ")  # of the same size, and with the same time
                os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
                self.assertEqual(self.batch(), users)
        for path in self.vault.iterdir():
            path.touch()
        self.assertEqual(self.batch(), [])

        (self.vault / "Ring.stp").rename(self.folder / "Ring.stp")
        self.assertEqual(self.batch(status=1), ["pair.step", "pair.toml"])
        self.assertEqual(list(self.folder.glob("out/results/pair.*/*.step")), [])  # no old result stays behind
        (self.folder / "Ring.stp").rename(self.vault / "Ring.stp")
        self.assertEqual(self.batch(), ["pair.step", "pair.toml"])

    def test_options_and_the_program_count_but_jobs_and_limits_do_not(self) -> None:
        self.put("a.toml", two_sizes(2))
        shop = self.folder / "shop.toml"
        self.batch()
        self.assertEqual(self.batch("--jobs", "5", "--time-limit", "99", "--memory-limit", "999", "--retry"), [])
        self.assertEqual(self.batch("--volume", "7"), ["a.toml"])
        for k, ran in ((0.6, ["a.toml"]), (0.6, []), (0.7, ["a.toml"])):
            shop.write_text(f"k = {k}\n")
            self.assertEqual(self.batch("--cost-model", shop), ran)
        other = self.folder / "tolsmith"
        shutil.copy(PROGRAM, other)
        self.assertEqual(self.batch("--cost-model", shop, program=other), [])
        with other.open("ab") as file:
            file.write(b"another build")
        self.assertEqual(self.batch("--cost-model", shop, program=other), ["a.toml"])

    def test_lost_outputs_are_made_again_and_an_edited_study_is_kept(self) -> None:
        self.put("fit.step", SAMPLES / "fit.step")
        self.batch()
        before, folder = self.summaries(), self.folder / "out" / self.rows()["fit.step"]["folder"]
        (folder / "study.toml").write_text("# edited")
        for name in SUMMARIES:
            (self.folder / "out" / name).unlink()
        self.assertEqual(self.batch(), [])
        for name in ("annotated.step", "row.json"):
            os.truncate(folder / name, 50)
            self.assertEqual(self.batch(), ["fit.step"])
        self.assertEqual(self.summaries(), before)
        self.assertEqual((folder / "study.toml").read_text(), "# edited")

    def test_an_edited_workbook_outlasts_a_change_of_its_input(self) -> None:
        self.put("a.toml", two_sizes(2))
        self.batch()
        book = self.folder / "out" / self.rows()["a.toml"]["folder"] / "stackup.xlsx"
        openpyxl.load_workbook(book).save(book)
        edited = book.read_bytes()
        self.put("a.toml", two_sizes(3))
        self.assertEqual(self.batch(), ["a.toml"])
        self.assertEqual(book.read_bytes(), edited)
        self.assertEqual({path.name for path in book.parent.glob("*.xlsx")}, {"stackup.xlsx", "stackup-2.xlsx"})
        self.assertEqual(self.batch(), [])

    def test_a_kill_is_tried_again_but_a_crash_or_a_hang_only_on_request(self) -> None:
        names = ["crashed.toml", "hung.toml", "killed.toml"]
        for name in names:
            self.put_hang(name.removesuffix(".toml"))
        flags = ("--jobs", "3", "--time-limit", "2")
        batch = self.start("vault", "--out", "out", "--no-report", *flags)
        os.kill(self.worker_on(batch, "crashed.toml"), signal.SIGABRT)
        os.kill(self.worker_on(batch, "killed.toml"), signal.SIGKILL)
        batch.wait()
        self.assertEqual(self.batch(*flags, status=1), ["killed.toml"])
        self.assertEqual(self.batch("--jobs", "3", "--time-limit", "0.5", status=1), ["hung.toml", "killed.toml"])
        self.assertEqual(self.batch("--jobs", "3", "--time-limit", "0.5", "--retry", status=1), names)


if __name__ == "__main__":
    unittest.main(verbosity=2)
