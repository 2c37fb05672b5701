"""Times petri-tss beside its peers, and compares the answers. Writes Markdown tables and a cactus plot."""

import argparse
import shutil
from importlib import import_module
from pathlib import Path

from petri_tss.output import write_atomically

SECTIONS = (
    "nets",
    "flows",
    "systems",
    "listing",
    "modes",
    "optimisations",
    "scaling",
    "loading",
    "solvers",
    "batch",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; default: all"
    )
    parser.add_argument("--nets", type=Path, help="a folder of nets, in place of the generated ones")
    parser.add_argument("--systems", type=Path, help="a folder of .mat files, in place of the generated ones")
    parser.add_argument(
        "--model", type=Path, action="append", help="an SBML file, in place of the generated ones"
    )
    parser.add_argument("--petrispot", type=Path, help="its binary")
    parser.add_argument("--without", action="append", default=[], metavar="PEER", help="leave a peer out")
    parser.add_argument(
        "--timeout", type=float, default=10, help="seconds for each tool on each side of a net"
    )
    parser.add_argument("--output", type=Path, default=Path("build/bench"))
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    present = {
        "PetriSpot": options.petrispot,
        "4ti2": shutil.which("4ti2-rays"),
        "Normaliz": shutil.which("normaliz"),
    }
    options.peers = [peer for peer, binary in present.items() if binary and peer not in options.without]
    options.output.mkdir(parents=True, exist_ok=True)
    print(f"Peers: {', '.join(options.peers) or 'none found'}\n")
    for name in options.sections or SECTIONS:
        text = f"## {name}\n\n{import_module(f'benchmarks.{name}').run(options)}\n"
        print(text, flush=True)
        write_atomically(options.output / f"{name}.md", text)


if __name__ == "__main__":
    main()
