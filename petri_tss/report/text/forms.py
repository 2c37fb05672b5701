"""The forms of a coloured net's invariants as text for a person."""

from collections import defaultdict

from petri_tss.budget import Budget
from petri_tss.invariants.forms import Form, Forms, group_by_form
from petri_tss.invariants.results import InvariantSet
from petri_tss.net.model import Net
from petri_tss.wording import counted, weighted_sum

_MOST_FORMS = 50
_MOST_COLOURS_NAMED = 3


def forms_lines(net: Net, found: InvariantSet, budget: Budget | None = None) -> list[str]:
    """A line for each form, with its count. Empty if there is nothing to group."""
    forms = group_by_form(net, found, budget)
    if forms is None:
        return []
    shown = forms.forms[:_MOST_FORMS]
    width = max(len(f"{form.count:,}") for form in shown)
    lines = [forms_heading(forms, found)]
    lines += [f"{form.count:>{width},} like  {form_text(net, found, form)}" for form in shown]
    if rest := forms.forms[_MOST_FORMS:]:
        invariants = counted(sum(form.count for form in rest), "invariant")
        lines.append(f"... and {counted(len(rest), 'more form')}, of {invariants} (see --limit)")
    return lines


def forms_heading(forms: Forms, found: InvariantSet) -> str:
    """Says which invariants were grouped."""
    number = counted(len(forms.forms), "form")
    if forms.whole:
        return f"Apart from colours, they have {number}:"
    why = "not known" if found.count is None else "too large to group within the limits"
    return f"The whole set is {why}. Apart from colours, {forms.grouped:,} of them have {number}:"


def form_text(net: Net, found: InvariantSet, form: Form) -> str:
    """The form's example, with a long sum over one node's colours as `Eat(all)` or `Eat(7 of 100)`."""
    folding = net.folding
    assert folding is not None
    if found.side == "p":
        index, names, drawn = net.place_index, net.place_names, folding.net.place_names
        origins, groups = folding.place_origins, folding.places
    else:
        index, names, drawn = net.transition_index, net.transition_names, folding.net.transition_names
        origins, groups = folding.transition_origins, folding.transitions
    alike: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for node, weight in form.example.weights.items():
        alike[origins[index[node]], weight].append(index[node])
    terms = []
    for (origin, weight), nodes in alike.items():
        if len(nodes) <= _MOST_COLOURS_NAMED:
            terms += [(names[node], weight) for node in nodes]
        else:
            total = len(groups[origin])
            terms.append(
                (f"{drawn[origin]}({'all' if len(nodes) == total else f'{len(nodes)} of {total}'})", weight)
            )
    text, tokens = weighted_sum(terms), form.example.tokens
    return (
        text
        + ("" if tokens is None else f" = {tokens}")
        + (f" (mod {found.modulus})" if found.modulus else "")
    )
