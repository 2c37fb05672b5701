"""Writes symmetric nets as PNML, from terms given as nested tuples such as ("successor", "x")."""

TYPE = "http://www.pnml.org/version-2009/grammar/symmetricnet"


def sort(name):
    return f'<usersort declaration="{name}"/>'


def term(tree):
    """A string is a variable, or XML as it stands; a number is itself; ("is", id) is a constant."""
    if isinstance(tree, int):
        return f'<numberconstant value="{tree}"/>'
    if isinstance(tree, str):
        return tree if tree.startswith("<") else f'<variable refvariable="{tree}"/>'
    tag, *parts = tree
    if tag in ("all", "empty"):
        return f"<{tag}>{sort(parts[0])}</{tag}>"
    attribute = {"is": "declaration", "partitionelementof": "refpartition"}.get(tag)
    tag = "useroperator" if tag == "is" else tag
    start = f'{tag} {attribute}="{parts.pop(0)}"' if attribute else tag
    return f"<{start}>{''.join(f'<subterm>{term(part)}</subterm>' for part in parts)}</{tag}>"


def label(tag, tree):
    return "" if tree is None else f"<{tag}><structure>{term(tree)}</structure></{tag}>"


def enumeration(name, colours):
    constants = "".join(f'<feconstant id="{colour}" name="{colour}"/>' for colour in colours)
    return f'<namedsort id="{name}"><cyclicenumeration>{constants}</cyclicenumeration></namedsort>'


def numbers(name, start, end):
    return f'<namedsort id="{name}"><finiteintrange start="{start}" end="{end}"/></namedsort>'


def product(name, *parts):
    return f'<namedsort id="{name}"><productsort>{"".join(map(sort, parts))}</productsort></namedsort>'


def partition(name, whole, **blocks):
    elements = "".join(
        f'<partitionelement id="{id}">{"".join(term(("is", each)) for each in colours)}</partitionelement>'
        for id, colours in blocks.items()
    )
    return f'<partition id="{name}">{sort(whole)}{elements}</partition>'


def variables(of, names):
    return "".join(f'<variabledecl id="{name}" name="{name}">{sort(of)}</variabledecl>' for name in names)


def document(declarations, places, transitions):
    """`places` maps ids to (sort, marking), and `transitions` to (guard, [(kind, place, term), ...])."""
    lines = [f"<declaration><structure><declarations>{declarations}</declarations></structure></declaration>"]
    for id, (name, marking) in places.items():
        lines.append(
            f'<place id="{id}">{label("type", sort(name))}{label("hlinitialMarking", marking)}</place>'
        )
    for id, (guard, arcs) in transitions.items():
        lines.append(f'<transition id="{id}">{label("condition", guard)}</transition>')
        for kind, place, tokens in arcs:
            ends = (
                f'source="{id}" target="{place}"' if kind == "output" else f'source="{place}" target="{id}"'
            )
            lines.append(f'<arc {ends} type="{kind}">{label("hlinscription", tokens)}</arc>')
    return f'<pnml><net id="n" type="{TYPE}">\n' + "\n".join(lines) + "\n</net></pnml>"
