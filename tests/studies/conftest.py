"""A folder with a model whose answers are known, and ways to run studies on it."""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import tomli_w

import satisfice
from satisfice.studies.execution import checked
from satisfice.studies.store import read_cells

# Memberships (10 - x) / 10 and x / 10, so max-min gives 0.5 at x = 5.
LINE = """\
import pyomo.environ as pyo
model = pyo.ConcreteModel()
model.x = pyo.Var(bounds=(0, 10))
model.y = pyo.Var(bounds=(0, 10))
model.link = pyo.Constraint(rule=lambda m: m.y <= m.x)
model.cost = pyo.Objective(expr=model.x)
model.gain = pyo.Objective(expr=model.y, sense=pyo.maximize)
"""


class Lab:
    def __init__(self, folder):
        self.folder, self.out, self.log = folder, folder / "out", folder / "calls.log"
        self.started = []
        (folder / "line.py").write_text(LINE)
        shutil.copy(Path(__file__).with_name("rogues.py"), folder)

    def study(self, **keys):
        defaults = {"instances": ["line.py"], "plugins": ["rogues.py"], "backends": ["highs"]}
        keys = {key: value for key, value in (defaults | keys).items() if value is not None}
        path = self.folder / "study.toml"
        path.write_text(tomli_w.dumps(keys), encoding="utf-8")
        return path

    def run(self, jobs=1, scheduler=None, **keys):
        study = self.study(**keys)
        return satisfice.run(study, out=self.out, jobs=jobs, scheduler=scheduler, report=False)

    def planned(self, **keys):
        return checked(self.study(**keys)).schedule.cells

    def cells(self, **options):
        return read_cells(self.out, **options)

    def start(self, *arguments):
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A shell's background job inherits an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.started.append(process)
        return process

    def start_run(self, *options, **keys):
        return self.start("-m", "satisfice", "run", self.study(**keys), "--out", self.out, *options)

    @property
    def calls(self):
        return Counter(self.log.read_text().split() if self.log.exists() else ())

    def wait_until(self, condition, seconds=120):
        end = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < end, "it never happened"
            time.sleep(0.02)

    def processes(self):
        """The living processes that work in this test's folder: only it starts any there."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.pid != os.getpid() and Path(process.cwd()).is_relative_to(self.folder):
                    found.append(process)
        return found


@pytest.fixture
def lab(tmp_path, monkeypatch):
    lab = Lab(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ROGUE_LOG", str(lab.log))
    monkeypatch.delenv("SATISFICE_DEBUG", raising=False)
    yield lab
    for process in lab.started:
        process.kill()
        process.communicate()
