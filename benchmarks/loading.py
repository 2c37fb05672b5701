"""Loading a large PNML file, against a bare `ElementTree.iterparse` pass over it.

Each reader runs in a process of its own. Memory is that process's peak, the interpreter included.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

MEGABYTE = 10**6

_BARE = "from xml.etree.ElementTree import iterparse\nfor _, element in iterparse(path): element.clear()"
_LOAD = "from petri_tss.formats.loading import load\nnet = load(path)"
_READERS = {"bare iterparse": (_BARE, ""), "native": (_LOAD, ""), "Python": (_LOAD, "python")}
# The peak comes from /proc, since getrusage would report the parent's if that were higher.
_HARNESS = """
import gc, json, sys, time
path = sys.argv[1]
start = time.process_time()
{code}
gc.collect()
seconds = time.process_time() - start
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
print(json.dumps([seconds, peak]))
"""


def _node(tag: str, id: str, number: int, drawn: bool, extra: str = "") -> str:
    position = f'<graphics><position x="{number % 997}" y="{number // 997}"/></graphics>' if drawn else ""
    return f'<{tag} id="{id}"><name><text>{id}</text></name>{position}{extra}</{tag}>\n'


def write_chain(path: Path, size: int, *, fan: int, drawn: bool) -> None:
    """A chain of about `size` bytes, whose transitions each take from and give to `fan` places."""
    with path.open("w") as file:
        file.write('<?xml version="1.0"?>\n<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">\n')
        file.write('<net id="chain" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">\n')
        weight = "><inscription><text>2</text></inscription></arc>" if drawn else "/>"
        marking = "<initialMarking><text>1</text></initialMarking>"
        written = stage = 0
        while written < size:
            lines = [
                _node("place", f"place_{stage}", stage, drawn, marking),
                _node("transition", f"step_{stage}", stage, drawn),
            ]
            for k in range(min(fan, stage)):
                lines.append(
                    f'<arc id="i{stage}_{k}" source="place_{stage - k - 1}" target="step_{stage}"{weight}\n'
                )
                lines.append(
                    f'<arc id="o{stage}_{k}" source="step_{stage}" target="place_{stage - k}"{weight}\n'
                )
            written += file.write("".join(lines))
            stage += 1
        file.write("</page></net></pnml>\n")


def _measure(code: str, engine: str, path: Path) -> tuple[float, int]:
    command = [sys.executable, "-c", _HARNESS.format(code=code), str(path)]
    environment = os.environ | {"PETRI_TSS_ENGINE": engine}
    seconds, peak = json.loads(
        subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    )
    return seconds, peak


def run(options: argparse.Namespace) -> str:
    size = getattr(options, "megabytes", 100) * MEGABYTE
    rows = ["| file | reader | CPU seconds | time / bare | memory / file |", "|---|---|--:|--:|--:|"]
    shapes = {"many nodes": (1, False), "many arcs": (8, False), "positions and weights": (2, True)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chain.pnml")
        for shape, (fan, drawn) in shapes.items():
            write_chain(path, size, fan=fan, drawn=drawn)
            results = {reader: _measure(code, engine, path) for reader, (code, engine) in _READERS.items()}
            for reader, (seconds, peak) in results.items():
                ratios = f"{seconds / results['bare iterparse'][0]:.2f} | {peak / path.stat().st_size:.2f}"
                rows.append(f"| {size // MEGABYTE} MB, {shape} | {reader} | {seconds:.2f} | {ratios} |")
    return "\n".join(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100)
    print(run(parser.parse_args()))
