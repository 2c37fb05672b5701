"""All elementary flux modes of a network, written to a file, beside efmtool where Java is present."""

import argparse
import re
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path
from random import Random

from benchmarks import tools
from petri_tss import Net, load

SECONDS = 300
_GENERATED = ((14, 32), (16, 36), (15, 34))  # species, reactions
_MAIN_CLASS = "ch.javasoft.metabolic.efm.main.CalculateFluxModes"
_OPTIONS = (  # the defaults of efmtool's own Python package
    "-kind stoichiometry -arithmetic double -zero 1e-10 -compression default -log console -level INFO "
    "-maxthreads -1 -normalize min -adjacency-method pattern-tree-minzero -rowordering MostZerosOrAbsLexMin "
    "-tmpdir . -stoich stoich.txt -rev revs.txt -meta species.txt -reac reactions.txt -out matlab modes.mat"
)
# The benchmark limits the address space of each process, and by default Java reserves more than that.
_JAVA = ("java", "-Xmx4g", "-XX:CompressedClassSpaceSize=128m")


def random_model(species: int, reactions: int) -> str:
    """SBML with exchanges, and with up to two reactants and two products. A third is reversible."""
    chance = Random(species * reactions)

    def side(tag: str, members: list[int]) -> str:
        references = "".join(f'<speciesReference species="s{member}"/>' for member in members)
        return f"<listOf{tag}>{references}</listOf{tag}>" if members else ""

    lines = [f'<species id="s{number}" compartment="c"/>' for number in range(species)]
    lines.append("</listOfSpecies><listOfReactions>")
    for number in range(reactions):
        members = chance.sample(range(species), 1 if number % 4 == 0 else chance.randint(2, 4))
        cut = (len(members) + chance.randint(0, 1)) // 2
        sides = side("Reactants", members[:cut]) + side("Products", members[cut:])
        lines.append(
            f'<reaction id="r{number}" reversible="{str(number % 3 == 0).lower()}">{sides}</reaction>'
        )
    return (
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>'
        '<listOfCompartments><compartment id="c"/></listOfCompartments><listOfSpecies>'
        + "\n".join(lines)
        + "</listOfReactions></model></sbml>"
    )


def _efmtool_jars() -> Path | None:
    """They come with `pip install efmtool`."""
    package = find_spec("efmtool")
    return (
        Path(package.origin).with_name("lib") if package and package.origin and shutil.which("java") else None
    )


def _write_efmtool_input(net: Net, folder: Path) -> None:
    """efmtool knows forward and reversible reactions, so we turn the backward ones and drop the blocked."""
    assert net.reactions is not None
    ways = {t: way for t, way in enumerate(net.reactions.directions) if way != "blocked"}
    rows = (
        " ".join(repr(row.get(t, 0) / scale * (-1 if way == "backward" else 1)) for t, way in ways.items())
        for row, scale in zip(map(dict, net.incidence.rows), net.reactions.scales, strict=True)
    )
    (folder / "stoich.txt").write_text("\n".join(rows) + "\n")
    (folder / "revs.txt").write_text(" ".join(str(int(way == "both")) for way in ways.values()))
    (folder / "species.txt").write_text(" ".join(f'"s{p}"' for p in range(len(net.places))))
    (folder / "reactions.txt").write_text(" ".join(f'"r{t}"' for t in ways))


def _efmtool(net: Net, jars: Path, folder: Path) -> tuple[tools.Process, int] | None:
    _write_efmtool_input(net, folder)
    process = tools.timed(
        [*_JAVA, "-cp", jars / "*", _MAIN_CLASS, *_OPTIONS.split()], folder / "log", SECONDS
    )
    counts = re.findall(r"efm count after [^:]*: (\d+)", (folder / "log").read_text(errors="replace"))
    return (process, int(counts[-1])) if counts and not process.status else None


def _row(path: Path, jars: Path | None, folder: Path) -> list[str]:
    command = [tools.PETRI_TSS, "invariants", path, "--kind", "t", "--limit", "all", "--format", "json"]
    ours = tools.timed([*command, "--timeout", SECONDS], folder / "modes.json", SECONDS + 10)
    if ours.status:
        return ["not finished"]
    with (folder / "modes.json").open("rb") as file:
        count = sum(b'"weights"' in line for line in file)
    cells = [f"{count:,}", f"{ours.seconds:.2f}", f"{ours.peak_bytes >> 20:,}"]
    if jars is None:
        return cells
    if (theirs := _efmtool(load(path), jars, folder)) is None:
        return [*cells, "not finished"]
    process, their_count = theirs
    ratio = f"{process.seconds / ours.seconds:.1f}" if their_count == count else f"counts {their_count:,}"
    return [*cells, f"{process.seconds:.2f}", f"{process.peak_bytes >> 20:,}", ratio]


def run(options: argparse.Namespace) -> str:
    jars = None if "efmtool" in options.without else _efmtool_jars()
    rows = []
    for model in options.model or _GENERATED:
        with tempfile.TemporaryDirectory() as folder:
            path = model
            if not isinstance(model, Path):
                path = Path(folder, "random-{}x{}.xml".format(*model))
                path.write_text(random_model(*model))
            rows.append([path.name.partition(".")[0], *_row(path.resolve(), jars, Path(folder))])
    header = ["model", "modes", "seconds", "MiB"]
    if jars is None:
        return tools.table(header, rows) + "\n\nFor a comparison, install Java and `pip install efmtool`."
    return tools.table([*header, "efmtool, seconds", "efmtool, MiB", "efmtool / ours"], rows)
