"""The six real logs, from the folder `KRONBOOK_DATA`, and the peer that makes synthetic ones."""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import kronbook as kb

LOGS = {
    "CollegeMsg": ("CollegeMsg.txt.gz", {}),
    "Bitcoin OTC": ("logs/soc-sign-bitcoinotc.csv.gz", {}),
    "email-Eu": ("logs/email-Eu-core-temporal.txt.gz", {}),
    "text messages": ("logs/copenhagen-sms-week.dat.gz", {}),
    "hospital": ("logs/hospital-LH10.dat.gz", {"directed": False}),
    "Wikipedia edits": ("logs/wiki-edits.csv.gz", {"bipartite": True}),
}


def logs():
    """Each log that is at hand, in time order and without weights."""
    for name, (file, options) in LOGS.items():
        if (path := Path(os.environ.get("KRONBOOK_DATA", "."), file)).exists():
            log = kb.read(path, duplicates="keep", **options)._with(weights=None)
            yield name, log._take(np.argsort(log.times, kind="stable"))


def mtm(program, log):
    """A log from the motif transition model of Liu and Sariyuce, with its settings; and its seconds."""
    with TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "log.txt"), np.c_[log.edges, log.times - log.times[0]], "%d")
        start = time.perf_counter()
        command = [Path(program).resolve(), "log.txt", "4", "3600", "1"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        took = time.perf_counter() - start
        (made,) = (x for x in Path(folder).iterdir() if x.name != "log.txt")
        lines = [line for line in made.read_text().splitlines() if line[:1].isdigit()]  # the rest are timings
        rows = np.loadtxt(lines, np.int64, usecols=(0, 1, 2))
    return kb.Graph(rows[:, :2], int(rows[:, :2].max()) + 1, times=rows[:, 2] + log.times[0]), took
