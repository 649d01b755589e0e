"""Every timing of docs/benchmarks.md, each beside its comparison in the same run: python benchmarks/run.py

It needs the test extras, a Unix (for peak memory) and, for the macro's method, LibreOffice with its Python bridge.
"""

import argparse
import compileall
import json
import math
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import workloads

import mot_excel
from mot_excel.progress import cores

HERE = Path(__file__).parent
SAMPLE = HERE.parent / "sample_workbooks" / "jamaica_2012.xlsx"
PAGE = HERE.parent / "mot-excel.html"
COMMAND = [str(Path(sys.executable).with_name("mot-excel"))]
# A child's peak memory starts from its parent's, so a small process does the launching.
LAUNCHER = (
    "import os, subprocess, sys, time; start = time.perf_counter();"
    "child = subprocess.Popen(sys.argv[1:], stderr=subprocess.DEVNULL); _, status, usage = os.wait4(child.pid, 0);"
    "print('\\n', time.perf_counter() - start, usage.ru_maxrss, status)"
)


def measure(*commands, repeat=5):
    """For each command, in turns: its median seconds, its largest process's peak MB, and what it printed."""
    runs = [[] for _ in commands]
    for _ in range(repeat):
        for command, found in zip(commands, runs, strict=True):
            printed, _, last = (
                subprocess.check_output([sys.executable, "-c", LAUNCHER, *map(str, command)], text=True)
                .rstrip()
                .rpartition("\n")
            )
            seconds, memory, status = map(float, last.split())
            if status:
                sys.exit(f"Failed: {command}")
            found.append((seconds, memory / (1024**2 if sys.platform == "darwin" else 1024), printed))
    return [
        (statistics.median(run[0] for run in found), max(run[1] for run in found), [run[2] for run in found])
        for found in runs
    ]


def row(what, ours, beside, result):
    print(f"| {what} | {ours} | {beside} | {result} |", flush=True)


def compute(path, *options):
    return [*COMMAND, "compute", path, "-o", "out/", *options]


def start_up():
    importing = [sys.executable, "-c", "import numpy, openpyxl, xlsxwriter"]
    plain, reported, imports = measure(compute(SAMPLE), compute(SAMPLE, "--report"), importing, repeat=11)
    for what, ours, target in (("compute", plain, 1.5), ("compute --report", reported, 2.5)):
        row(
            f"`{what}` on the sample",
            f"{ours[0]:.2f} s, {ours[1]:.0f} MB",
            f"importing numpy, openpyxl and XlsxWriter: {imports[0]:.2f} s",
            f"{ours[0] / imports[0]:.2f}× (at most {target}×)",
        )
    printed = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND, "--help"], capture_output=True, text=True, check=True
    ).stderr
    heavy = [name for name in ("numpy", "openpyxl") if f" {name}\n" in printed]
    row(
        "`--help`",
        f"{measure([*COMMAND, '--help'])[0][0]:.2f} s",
        "",
        f"imports {' and '.join(heavy) or 'neither numpy nor openpyxl'}",
    )


def macro():
    bridge = next(
        (
            python
            for python in ("/usr/bin/python3", sys.executable)
            if Path(python).exists()
            and not subprocess.run([python, "-c", "import uno"], capture_output=True, check=False).returncode
        ),
        None,
    )
    if not (bridge and shutil.which("soffice")):
        return row("The macro's method", "not measured", "needs LibreOffice and python3-uno", "")
    command = [bridge, HERE / "macro_method.py", workloads.random_inputs(SAMPLE)]
    measure(command, repeat=1)  # LibreOffice makes its profile on the first start.
    pages = [[sys.executable, HERE / "page.py", PAGE, SAMPLE]] * PAGE.exists()
    ours, theirs, *page = measure(compute(SAMPLE), command, *pages, repeat=7)
    draws = statistics.median(float(text) for text in theirs[2])
    row(
        "`compute` on the sample",
        f"{ours[0]:.2f} s",
        f"the macro's method in LibreOffice: {theirs[0]:.1f} s, {draws:.1f} s of it the draws",
        f"{theirs[0] / ours[0]:.1f}× faster (at least 5×)",
    )
    if not page:
        return row("The one-file page", "not measured", "needs tools/build_page.py run once", "")
    start, seconds, *steps = (statistics.median(float(text.split()[n]) for text in page[0][2]) for n in range(5))
    parts = zip(pairwise([0, *steps, seconds]), ("reading", "starting Python", "importing", "computing"), strict=True)
    row(
        "The one-file page, from opening to Jamaica's result",
        f"{seconds:.1f} s, after {start:.1f} s to start Chromium",
        "the same",
        f"{seconds / theirs[0]:.2f}×, or {(start + seconds) / theirs[0]:.2f}× with Chromium's start (at most 1.5×)",
    )
    return row("Its parts", ", ".join(f"{what} {end - begin:.1f} s" for (begin, end), what in parts), "", "")


def draws():
    ours, uniform, whole = measure(
        *([sys.executable, HERE / "draws.py", which, SAMPLE] for which in ("ours", "uniform")),
        compute(SAMPLE, "--iterations", 10**6),
        repeat=7,
    )
    mine, theirs = (statistics.median(map(float, each[2])) for each in (ours, uniform))
    row(
        "1,000,000 kept draws, with their percentiles",
        f"{mine:.2f} s, {ours[1]:.0f} MB",
        f"numpy drawing 80 uniform numbers for each: {theirs:.2f} s",
        f"{mine / theirs:.2f}× (at most 3×, under 500 MB)",
    )
    row("The same as a whole `compute`", f"{whole[0]:.2f} s, {whole[1]:.0f} MB", "", "")


def teams():
    resave = (
        "import io, pathlib, sys, openpyxl\n"
        "for path in pathlib.Path(sys.argv[1]).rglob('*.xlsx'): openpyxl.load_workbook(path).save(io.BytesIO())"
    )
    folder = workloads.teams(60)
    for what, path in (
        ("`batch --jobs 1` on 60 teams' .xlsx workbooks", folder),
        ("The 30 of them that are a team's own, of a few small sheets", folder / "own"),
    ):
        command = [*COMMAND, "batch", path, "-o", f"out-{path.name}", "--jobs", 1]
        ours, theirs = measure(command, [sys.executable, "-c", resave, path])
        row(
            what,
            f"{ours[0]:.1f} s",
            f"openpyxl loading and saving them: {theirs[0]:.1f} s",
            f"{ours[0] / theirs[0]:.2f}× (at most 1.5×)",
        )


def batch():
    large, small = workloads.archive(200), workloads.archive(20)
    every, single, few = measure(
        *(
            [*COMMAND, "batch", folder, "-o", f"out-{n}", *more]
            for n, (folder, more) in enumerate([(large, []), (large, ["--jobs", 1]), (small, [])])
        ),
        repeat=1,
    )
    row(
        "`batch` on 200 varied workbooks",
        f"{every[0]:.1f} s, {every[1]:.0f} MB",
        f"`--jobs 1`: {single[0]:.1f} s",
        f"{200 / every[0]:.1f} a second, {single[0] / every[0]:.2f}× (at least 1.7×)",
    )
    row(
        "The same",
        "",
        f"20 workbooks: {few[0]:.1f} s, {few[1]:.0f} MB",
        f"{every[0] / few[0]:.1f}× the time, {every[1] / few[1]:.2f}× the memory",
    )


def scaling():
    cases = {
        "130 groups": workloads.many_groups(SAMPLE, 130),
        "An unrelated sheet of 100,000 rows": workloads.unrelated_sheet(SAMPLE, 100_000),
        "The main sheet formatted to row 1,048,576": workloads.formatted_down(SAMPLE),
    }
    plain, *found = measure(compute(SAMPLE), *map(compute, cases.values()))
    for (what, path), (seconds, memory, _) in zip(cases.items(), found, strict=True):
        row(
            f"{what} ({size:.1f} MB)" if (size := path.stat().st_size / 1e6) > 1 else what,
            f"{seconds:.2f} s, {memory:.0f} MB",
            f"the sample: {plain[0]:.2f} s, {plain[1]:.0f} MB",
            f"{seconds / plain[0]:.1f}× the time, {memory / plain[1]:.1f}× the memory",
        )


def ipm():
    for what, path, limit in (
        ("Malawi", SAMPLE.with_name("ipm_malawi_2010.xlsx"), 10),
        ("ten provinces", workloads.ten_provinces(), 30),
    ):
        runs = measure(
            *([*COMMAND, "ipm", "fit", path, "-o", "out/", "--json", "--seed", seed] for seed in (0, 1)), repeat=1
        )
        one, two = (json.loads(run[2][0]) for run in runs)
        pairs = [
            pair
            for key in ("groups", "provinces")
            for pair in zip(one[key], two[key], strict=True)
            if pair[0]["share"]["mean"]
        ]
        gaps = [
            abs(a["share"]["mean"] - b["share"]["mean"])
            / math.hypot(a["share_monte_carlo_error"], b["share_monte_carlo_error"])
            for a, b in pairs
        ]
        size = min(one["effective_sample_size"], two["effective_sample_size"])
        row(
            f"`ipm fit`, {what}",
            f"{max(run[0] for run in runs):.1f} s, {max(run[1] for run in runs):.0f} MB",
            f"another seed: the largest of {len(gaps)} gaps in share is {max(gaps):.1f} standard errors",
            f"effective sample size {size:,} (at least 1,000, within {limit} s and 1 GB)",
        )


def contact_rate(path):
    if path is None:
        return row("`contact-rate`", "not measured", "needs --unaids FILE", "")
    ((seconds, memory, _),) = measure([*COMMAND, "contact-rate", path, "-o", "out/"])
    return row(
        "`contact-rate` on the UNAIDS estimates workbook", f"{seconds:.1f} s, {memory:.0f} MB", "", "(within 3 s)"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unaids", type=lambda text: Path(text).resolve(), help="the UNAIDS estimates workbook")
    parser.add_argument("only", nargs="*", help="the names of the benchmarks to run")
    args = parser.parse_args()
    # An installed package has its bytecode, as the libraries that it is compared with do.
    compileall.compile_dir(Path(mot_excel.__file__).parent, quiet=1)
    print(f"{cores()} cores, {platform.machine()} {platform.system()}, Python {platform.python_version()}\n")
    row("What", "mot-excel", "Beside", "Result (target)")
    row(*["---"] * 4)
    benchmarks = {each.__name__: each for each in (start_up, macro, draws, teams, batch, scaling, ipm)} | {
        "contact_rate": lambda: contact_rate(args.unaids)
    }
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in args.only or benchmarks:
            benchmarks[name]()
        os.chdir(HERE)
