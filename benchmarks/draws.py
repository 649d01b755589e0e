"""Prints the seconds that a million kept draws take, or that numpy needs for their random numbers alone."""

import sys
import time
from pathlib import Path

import numpy as np

from mot_excel.mot.model.uncertainty import analyse
from mot_excel.mot.options import Options
from mot_excel.mot.reading.workbook import read
from mot_excel.progress import cores
from mot_excel.spreadsheet.reading.formats import open_book

which, path = sys.argv[1:]
options = Options(iterations=1_000_000)
model = read(open_book(Path(path).read_bytes()), options).study.model
start = time.perf_counter()
if which == "ours":
    analyse(model, options, cores())
else:
    # In blocks that stay in the cache, which is numpy's fastest way.
    random, block = np.random.default_rng(0), np.empty((1_000, 80))
    for _ in range(1_000):
        random.random(out=block)
print(time.perf_counter() - start)
