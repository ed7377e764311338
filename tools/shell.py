"""Run cells in IPython and collect their outputs as Jupyter would store them.

Starting a kernel and importing the libraries takes longer than most notebooks do. So a server process imports
this module, and each notebook runs in a fresh fork of it. The server never imports kronbook.
"""

import base64
import io
import os
import sys
import traceback
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

import numba
import numpy as np
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

for library in "matplotlib.pyplot", "networkx", "pandas", "pytest", "scipy.optimize", "scipy.stats":
    import_module(library)
numba.njit(lambda x: x.sum())(np.ones(1))  # loads the compiler

outputs: list[dict[str, Any]] = []


def record(kind: str, data: dict[str, Any], **fields: Any) -> None:
    data = {key: base64.b64encode(x).decode() if isinstance(x, bytes) else x for key, x in data.items()}
    outputs.append({"output_type": kind, "data": data, "metadata": {}, **fields})


class Stream(io.TextIOBase):
    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        if outputs and outputs[-1].get("name") == self.name:
            outputs[-1]["text"] += text
        elif text:
            outputs.append({"output_type": "stream", "name": self.name, "text": text})
        return len(text)


class Results(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, data: dict[str, Any], metadata: Any = None) -> None:
        record("execute_result", data, execution_count=None)


class Displays(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        record("display_data", data)


class Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        pass


def run(cells: list[str], folder: str, reply: Connection) -> None:
    """Send back each cell's outputs, or the text of the first exception or warning."""
    os.chdir(folder)
    config = Config(HistoryManager={"enabled": False})
    shell = Shell.instance(config=config, displayhook_class=Results, display_pub_class=Displays)
    shell.enable_matplotlib("inline")
    sys.stdout, sys.stderr, results = Stream("stdout"), Stream("stderr"), []
    for code in cells:
        result = shell.run_cell(code, store_history=True)
        if error := result.error_before_exec or result.error_in_exec:
            return reply.send(f"{code}\n\n{''.join(traceback.format_exception(error))}")
        if warned := [output["text"] for output in outputs if output.get("name") == "stderr"]:
            return reply.send(f"{code}\n\nwrote to standard error:\n{''.join(warned)}")
        results.append(outputs.copy())
        outputs.clear()
    reply.send(results)
