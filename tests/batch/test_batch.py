import csv
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from countries import country, expected, team_workbook
from helpers import JAMAICA, cli, load


def summary(folder):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def archive():
    for seed, folder in enumerate(("archive/a", "archive/b/deep")):
        Path(folder).mkdir(parents=True)
        team_workbook(country(seed) | {"B8": "=1+1", "R17": 5}, f"{folder}/mot.xlsx")
    for name in ("archive/broken.xls", "archive/~$mot.xlsx", "archive/notes.txt"):
        Path(name).write_text("no workbook")
    return Path("archive")


def test_folders_are_mirrored_and_one_bad_file_stops_nothing(archive):
    result = cli("batch", archive, "-o", archive / "out")
    assert result.exit_code == 1 and "3 workbooks: 0 ok, 2 with warnings, 1 failed" in result.stdout
    rows = summary(archive / "out")
    assert [row["output"] for row in rows[::13]] == ["a/mot.results.xlsx", "b/deep/mot.results.xlsx", ""]
    assert {row["key"]: float(row["new_infections"]) for row in rows[13:26]} == pytest.approx(expected(country(1)))
    assert (rows[0]["country"], rows[0]["saved_results_differing"], rows[-1]["status"]) == ("'=1+1", "1", "failed")
    assert "R17" in rows[0]["findings"] and "not a spreadsheet" in rows[-1]["findings"]
    book = load(archive / "out" / "summary.xlsx")
    assert len(book["Comparison"]._charts[0].series) == 8
    assert {cell.data_type for sheet in book for row in sheet for cell in row if "1+1" in str(cell.value)} == {"s"}

    cli("batch", archive, "-o", archive / "out")
    assert summary(archive / "out") == rows


def test_jobs_and_order_change_nothing(archive):
    for folder, jobs, paths in (("one", 1, "ab"), ("two", 2, "ba")):
        assert cli("batch", *(archive / path for path in paths), "-o", folder, "--jobs", jobs).exit_code == 0
    assert summary("one") == summary("two")
    assert Path("one/a/mot.results.xlsx").read_bytes() == Path("two/a/mot.results.xlsx").read_bytes()


def test_the_output_may_be_the_input_folder():
    shutil.copy(JAMAICA, "a.xlsx")
    assert all("1 workbook: 1 ok" in cli("batch", ".", "-o", ".").stdout for _ in range(2))
    shutil.copy(JAMAICA, "summary.xlsx")
    assert "would be replaced" in cli("batch", ".", "-o", ".").stderr


def test_a_workbook_that_now_fails_leaves_no_copy_that_passes_for_current():
    for name in ("a.xlsx", "b.xlsx"):
        shutil.copy(JAMAICA, name)
    cli("batch", ".", "-o", ".")
    load("a.results.xlsx").save("a.results-2.xlsx")
    edited = Path("a.results-2.xlsx").read_bytes()
    Path("a.xlsx").write_text("no workbook")
    assert "was renamed a.OUTDATED-results" in cli("batch", ".", "-o", ".").stderr
    findings = summary(".")[0]["findings"]
    assert "warning: The earlier copy a.results.xlsx was renamed" in findings
    assert "warning: The earlier copy a.results-2.xlsx" in findings and "a.OUTDATED-results.xlsx" in findings
    assert sorted(map(str, Path().glob("*results*"))) == [
        "a.OUTDATED-results-2.xlsx",
        "a.OUTDATED-results.xlsx",
        "b.results.xlsx",
    ]
    assert "2 workbooks" in cli("batch", ".", *Path().glob("*.xlsx"), "-o", ".").stdout
    assert Path("a.OUTDATED-results.xlsx").read_bytes() == edited


@pytest.mark.skipif(os.name == "nt", reason="sends a signal to a process group")
def test_ctrl_c_leaves_only_whole_files():
    for number in range(200):
        shutil.copy(JAMAICA, f"{number}.xlsx")
    command = [sys.executable, "-m", "mot_excel", "batch", ".", "-o", "out"]
    running = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while running.poll() is None and len(list(Path().glob("out/*.xlsx"))) < 3:
        time.sleep(0.02)
    os.killpg(running.pid, signal.SIGINT)
    assert b"Traceback" not in running.communicate(timeout=60)[1] and running.returncode == 1
    written = list(Path("out").iterdir())
    assert 3 <= len(written) < 200 and all(zipfile.ZipFile(path).testzip() is None for path in written)
