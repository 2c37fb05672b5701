"""`petri-tss example`."""

from typing import Annotated

import typer

from petri_tss.cli.console import emit


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list the nets.")
    ] = None,
) -> None:
    """List the bundled nets, or write one into this folder."""
    from petri_tss.examples import examples, write_example
    from petri_tss.report.text.columns import text_table

    if name is None:
        lines = text_table(list(examples().items()), left_columns=2)
        lines += ["", "Write one into this folder with: petri-tss example NAME"]
    else:
        net, *property_files = write_example(name)
        lines = [
            f"Wrote {' and '.join(map(str, (net, *property_files)))}. Try:",
            f"  petri-tss invariants {net}",
        ]
        for file in property_files:
            lines.append(f"  petri-tss check {net} --properties {file}")
            lines.append(f"  petri-tss report {net} --properties {file} -o {net.stem}.html")
    emit((f"{line}\n" for line in lines), None, for_people=True)
