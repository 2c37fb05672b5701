import gzip
import json
from fractions import Fraction
from pathlib import Path

import pytest

from petri_tss import InputError, UnsupportedError, load, loads
from petri_tss.formats.loading import is_net_file
from tests.formats.support import outline, with_warnings

SAMPLES = Path(__file__).parent / "samples"
TIME = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'


def listing(name, content):
    return f"<listOf{name}>{content}</listOf{name}>"


def math(content):
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{content}</math>'


def apply(operator, *arguments):
    parts = (part if str(part).startswith("<") else f"<cn>{part}</cn>" for part in arguments)
    return f"<apply><{operator}/>{''.join(parts)}</apply>"


def assigned(id, formula):
    return listing(
        "InitialAssignments", f'<initialAssignment symbol="{id}">{math(formula)}</initialAssignment>'
    )


def rule(kind, id, formula):
    return listing("Rules", f'<{kind}Rule variable="{id}">{math(formula)}</{kind}Rule>')


def event(id):
    assignment = f'<eventAssignment variable="{id}">{math("<cn>2</cn>")}</eventAssignment>'
    return listing("Events", f"<event>{listing('EventAssignments', assignment)}</event>")


def model(more="", *, species='initialAmount="1"', reaction="", reference='stoichiometry="1"', head=""):
    """The reaction r makes A by the reference x, in a compartment of size 2. Only v need not be constant."""
    parameters = '<parameter id="k" value="3" constant="true"/><parameter id="v" value="4" constant="false"/>'
    products = listing("Products", f'<speciesReference id="x" species="A" constant="false" {reference}/>')
    parts = (
        listing("Compartments", '<compartment id="c" size="2"/>'),
        listing("Species", f'<species id="A" compartment="c" {species}/>'),
        listing("Parameters", parameters),
        listing("Reactions", f'<reaction id="r" {reaction}>{products}</reaction>'),
    )
    return f'<sbml xmlns:fbc="urn:fbc" level="3"><model {head}>{"".join(parts)}{more}</model></sbml>'


def stoichiometries(net):
    rows = zip(net.places, net.incidence.rows, net.reactions.scales, strict=True)
    return {(id, net.transitions[t]): Fraction(x, scale) for id, row, scale in rows for t, x in row}


def test_level_1():
    net = load(SAMPLES / "level1.xml")
    assert stoichiometries(net) == {("A", "r"): -1, ("B", "r"): Fraction(2, 3)}
    assert net.reactions.directions == ("both",)
    assert net.why_no_marking == "a stoichiometry of 'B' is not a whole number of tokens"


@pytest.mark.filterwarnings("error")
def test_level_2():
    net = load(SAMPLES / "level2.xml")
    assert outline(net) == "M=3 D E=1 | bind: 2*M > D | split: D E > 2*M E"
    assert (net.name, net.place_names[0], net.why_no_marking) == ("Dimérisation", "monomère", None)
    assert net.reactions.directions == ("forward", "both")


def test_level_3_with_bounds():
    net = load(SAMPLES / "level3_fbc.xml")
    assert net.reactions.directions == ("backward", "forward", "both", "blocked")
    assert stoichiometries(net)["B", "turn"] == Fraction(1, 500_000)
    assert net.why_no_marking == "the model gives no initial amounts"
    assert all(map(is_net_file, SAMPLES.iterdir()))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (model(reference='stoichiometry="0.30000000000000000001"'), Fraction("0.30000000000000000001")),
        (model(reference='stoichiometry="-2"'), -2),
        (model(assigned("x", '<cn type="rational">1<sep/>3</cn>')), Fraction(1, 3)),
        (model(assigned("x", apply("minus", apply("power", "<ci>k</ci>", 2), 0.5))), Fraction(17, 2)),
        (model(assigned("x", apply("root", "<degree><cn>3</cn></degree>", 0.008))), Fraction(1, 5)),
        (model(assigned("x", apply("plus", TIME, "<ci>A</ci>"))), Fraction(1, 2)),
        (model(assigned("x", "<ci>v</ci>") + event("v")), 4),
        (model(rule("assignment", "x", apply("divide", "<ci>v</ci>", "<ci>k</ci>"))), Fraction(4, 3)),
        (
            model(
                assigned(
                    "x",
                    f"<piecewise><piece><cn>5</cn>{apply('lt', 1, 2, 2)}</piece>"
                    f"<otherwise><cn>6</cn></otherwise></piecewise>",
                )
            ),
            6,
        ),
        (model(head='conversionFactor="k"'), 3),
        (model(head='conversionFactor="k"', species='conversionFactor="v"'), 4),
    ],
    ids=range(11),
)
def test_a_stoichiometry_is_exact(text, value):
    assert stoichiometries(loads(text)) == {("A", "r"): value}


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (event("x"), "changes in time, since an event sets 'x'"),
        (rule("rate", "x", "<cn>1</cn>"), "changes in time, since a rule sets 'x'"),
        (rule("algebraic", "", apply("minus", "<ci>x</ci>", "<ci>A</ci>")), "since a rule sets 'x'"),
        (rule("assignment", "x", TIME), "depends on time"),
        (rule("assignment", "x", "<ci>A</ci>"), "depends on 'A', which changes"),
        (rule("assignment", "x", "<ci>v</ci>") + event("v"), "an event sets 'v'"),
        (assigned("x", "<pi/>"), "'pi', which has no exact rational value"),
        (assigned("x", apply("root", 2)), "no exact rational value"),
        (assigned("x", apply("power", 10, 10**9)), "longer than the limit"),
        (listing("Submodels", "<submodel/>"), "submodels.*flatten"),
    ],
    ids=range(10),
)
def test_what_is_no_fixed_network_is_refused_by_name(more, cause):
    with pytest.raises(UnsupportedError, match=cause):
        loads(model(more))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<sbml level="3"><model/></sbml>', "no reactions"),
        ('<sbml level="3"/>', "no reactions"),
        (model(reference='stoichiometry="1,5"'), "of 'A' in 'r': it must be a number, not '1,5'"),
        (model(reference='stoichiometry="NaN"'), "no finite value"),
        (model(assigned("x", "<ci>x</ci>")), "in a circle"),
        (model(assigned("x", apply("divide", 1, 0))), "divides by zero"),
        (model(reaction='reversible="no"'), "true or false"),
        (model(reaction='fbc:lowerFluxBound="lb"'), "lower flux bound of 'r'.*'lb'"),
        (model().replace('species="A"', 'species="Z"'), "'Z', which is not a species"),
        (model(listing("Species", '<species id="A"/>')), "two species"),
    ],
    ids=range(10),
)
def test_a_broken_model_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        loads(text)


def test_a_fault_is_named_by_line():
    text = (SAMPLES / "level3_fbc.xml").read_text().replace("2e-6", "two")
    with pytest.raises(InputError, match="of 'B' in 'turn'") as caught:
        loads(text)
    assert '"two"' in text.splitlines()[caught.value.line - 1]


@pytest.mark.parametrize(
    ("reversible", "bounds", "direction"),
    [
        ("false", {"greaterEqual": "-1"}, "both"),
        ("true", {"greaterEqual": "0"}, "forward"),
        ("true", {"lessEqual": "0"}, "backward"),
        ("false", {"lessEqual": "0"}, "blocked"),
        ("true", {"equal": "0"}, "blocked"),
        ("false", {"equal": "-2"}, "backward"),
        ("true", {"greater": "1e-400", "greaterEqual": "-INF", "less": "INF"}, "forward"),
    ],
)
def test_the_bounds_of_fbc_version_1(reversible, bounds, direction):
    entries = (
        f'<fbc:fluxBound fbc:reaction="r" fbc:operation="{k}" fbc:value="{v}"/>' for k, v in bounds.items()
    )
    text = model(listing("FluxBounds", "".join(entries)), reaction=f'reversible="{reversible}"')
    assert loads(text).reactions.directions == (direction,)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        (model(species='initialConcentration="1.5"'), 3),
        (model(assigned("A", "<ci>k</ci>")), 6),
        (model(assigned("A", "<ci>k</ci>"), species='hasOnlySubstanceUnits="true"'), 3),
        (model(assigned("c", "<cn>10</cn>"), species='initialConcentration="0.7"'), 7),
        (model(species='initialAmount="0.5"'), None),
        (model(species='initialAmount="-1"'), None),
        (model(assigned("A", apply("exp", 1))), None),
        (model(species=""), None),
    ],
    ids=range(8),
)
def test_only_whole_amounts_are_a_marking(text, tokens):
    net = loads(text)
    assert (None if net.why_no_marking else net.marking[0]) == tokens


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (model(event("A")), "sets A, so the conservation relations that contain it may not hold"),
        (model(rule("rate", "A", "<cn>1</cn>")), "left out: rules"),
        (model(reference=""), "missing in r, and is taken to be 1"),
        (model(event("v"), reaction='fbc:upperFluxBound="v"'), "bounds of r change in time"),
        (model(listing("UserDefinedConstraints", "<constraint/>")), "left out: user-defined"),
        (
            model().replace(
                "</reaction>",
                '<kineticLaw><listOfParameters><parameter id="LOWER_BOUND" value="0"/>'
                "</listOfParameters></kineticLaw></reaction>",
            ),
            "kinetic laws are not read",
        ),
    ],
    ids=range(6),
)
def test_what_could_change_a_result_gets_a_warning(text, warning):
    net, warned = with_warnings(loads, text)
    assert outline(net) == "A=1 | r: > A"
    assert any(warning in one for one in warned)


@pytest.mark.filterwarnings("ignore::petri_tss.errors.PetriTssWarning")
def test_real_models_equal_what_libsbml_reads(shared):
    libsbml = pytest.importorskip("libsbml")
    for entry in json.loads((shared / "sbml/expected.json").read_text()):
        path = shared / "sbml" / entry["file"]
        if entry["expect"] == "refuse":
            with pytest.raises(UnsupportedError):
                load(path)
            continue
        computed = (
            "stoichiometryMath",
            "by assignment",
            "conversionFactor",
        )  # libSBML evaluates none of these
        if path.stat().st_size > 100_000 or any(word in entry["quirk"] for word in computed):
            continue
        document = libsbml.readSBMLFromString(gzip.decompress(path.read_bytes()).decode())
        theirs, net, expected = document.getModel(), load(path), {}
        places = [s.getId() for s in theirs.species if not (s.getBoundaryCondition() or s.getConstant())]
        for reaction in theirs.reactions:
            for sign, side in ((-1, reaction.reactants), (1, reaction.products)):
                for one in side:
                    key, change = (one.species, reaction.getId()), one.stoichiometry / one.getDenominator()
                    expected[key] = expected.get(key, 0) + sign * change * (one.species in places)
        assert list(net.places) == places and len(net.transitions) == entry["reactions"]
        found = {key: float(value) for key, value in stoichiometries(net).items()}
        assert found == pytest.approx({key: value for key, value in expected.items() if value}, rel=1e-14)
