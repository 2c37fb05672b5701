"""The terms in markings, inscriptions and conditions."""

from collections.abc import Mapping
from functools import reduce
from xml.etree.ElementTree import Element

from petri_tss.budget import Budget
from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.limits import excerpt
from petri_tss.formats.pnml.labels import children, coloured, required
from petri_tss.formats.pnml.symmetric.declarations import Declarations, integer, only_child
from petri_tss.formats.safe_xml import KEY
from petri_tss.net.coloured import terms
from petri_tss.net.coloured.sorts import BOOLEAN, DOT, INTEGER, Sort, size_of
from petri_tss.net.coloured.terms import Constant, Operator, Relation, Term

_RELATIONS: dict[str, Relation] = {
    **dict.fromkeys(("equality", "eq"), "="),
    **dict.fromkeys(("inequality", "neq"), "!="),
    **dict.fromkeys(("lessthan", "lt", "ltp"), "<"),
    **dict.fromkeys(("lessthanorequal", "leq"), "<="),
    **dict.fromkeys(("greaterthan", "gt", "gtp"), ">"),
    **dict.fromkeys(("greaterthanorequal", "geq"), ">="),
}
_ARITHMETIC: dict[str, Operator] = {
    "addition": "+",
    "subtraction": "-",
    "mult": "*",
    "div": "div",
    "mod": "mod",
}
_CONSTANTS = ("useroperator", "finiteintrangeconstant", "numberconstant")
_LEAVES = (*_CONSTANTS, "variable", "dotconstant", "booleanconstant", "all", "empty")


class TermReader:
    """Reads a term given the sort that is `likely`: the classes from its position on, or None if unknown.

    That settles what files leave open. A block of a partition is one colour of the partition's sort, or else
    all the colours in it, and a number may be a colour of a range. `numbers` are TAPAAL's named constants.
    """

    def __init__(
        self, declarations: Declarations, numbers: Mapping[str, str], elements: int, budget: Budget
    ) -> None:
        self._most = 20 * elements + 1000  # operators that double one another could fill any memory
        self._declarations = declarations
        self._numbers = numbers
        self._budget = budget
        self._arguments: dict[str, Term] | None = None  # of the named operator that is being expanded
        self._expanded = self._depth = 0
        self._blocks: dict[Element, terms.All] = {}

    def term(self, element: Element, likely: Sort | None) -> Term:
        self._budget.check()
        outer, self._declarations.current = self._declarations.current, element
        self._depth += 1
        self._expanded += self._arguments is not None
        if self._depth > terms.MAX_DEPTH:
            raise terms.too_deep()
        key = KEY[element.tag]
        result = self._leaf(key, element, likely) if key in _LEAVES else self._operation(key, element, likely)
        if self._arguments is not None and max(self._expanded, result.size) > self._most:
            raise UnsupportedError(f"named operators expand to more than the limit of {self._most:,} terms")
        self._depth -= 1
        self._declarations.current = outer
        return result

    def _leaf(self, key: str, element: Element, likely: Sort | None) -> Term:
        declarations = self._declarations
        if key == "variable":
            id = required(element, "refvariable")
            return (self._arguments or {}).get(id) or declarations.variable(id)
        if key == "dotconstant":
            return Constant(DOT, 0)
        if key == "useroperator":
            return self._user_operator(element, likely)
        if key in ("all", "empty"):
            inner = only_child(element)
            id = inner.get("declaration", "")
            block = None if declarations.find("sort", id) is not None else declarations.find("operator", id)
            if key == "all" and block is not None and block in declarations.partition_of:
                return self._block(block)
            sort = declarations.sort(inner)
            return terms.All(sort) if key == "all" else terms.Sum(sort)
        text = required(element, "value")
        if key == "booleanconstant":
            if text not in ("true", "false", "1", "0"):
                raise InputError(f"a truth value is true or false, not {excerpt(text)}")
            return Constant(BOOLEAN, int(text in ("true", "1")))
        number = integer(self._numbers.get(text, text), "a number in a term")
        own = [declarations.sort(part) for part in children(element, "finiteintrange")]
        for sort in filter(None, [likely, *own]):
            if isinstance(colours := sort[0].colours, range) and number in colours:
                return Constant(sort[:1], number - colours.start)
        if key == "numberconstant":
            return Constant(INTEGER, number)
        raise InputError(f"the constant {excerpt(text)} is not in its range")

    def _user_operator(self, element: Element, likely: Sort | None) -> Term:
        declarations, id = self._declarations, required(element, "declaration")
        if (colour := declarations.colour(id, likely)) is not None:
            return colour
        if id == "dot" and declarations.find("operator", id) is None:
            return Constant(DOT, 0)
        operator = declarations.declared("operator", id)
        if (partition := declarations.partition_of.get(operator)) is not None:
            sort = declarations.sort(partition)
            if likely and likely[:1] != sort:
                return self._block(operator)
            return Constant(sort, children(partition, "partitionelement").index(operator))
        if len(bodies := children(operator, "def")) != 1:
            raise coloured(f"the operator {excerpt(id)} has no definition")
        parameters = [each for group in children(operator, "parameter") for each in group]
        arguments = {}
        for parameter, operand in zip(parameters, _operands(element, len(parameters)), strict=True):
            sort = declarations.sort(only_child(parameter))
            arguments[required(parameter, "id")] = terms.of_sort(self.term(operand, sort), sort)
        outer, self._arguments = self._arguments, arguments
        result = self.term(only_child(bodies[0]), likely)
        self._arguments = outer
        return result

    def _block(self, block: Element) -> terms.All:
        """The colours in one block of a partition."""
        if block not in self._blocks:
            partition = self._declarations.partition_of[block]
            sorts = [part for part in partition if KEY[part.tag] not in ("partitionelement", "name")]
            if len(sorts) != 1:
                raise InputError("a partition must name one sort")
            sort = self._declarations.sort(sorts[0])
            members = [terms.of_sort(self.term(part, sort), sort) for part in block]
            colours = {member.value for member in members if isinstance(member, Constant)}
            if len(colours) < len(members):
                raise InputError("a block of a partition must list distinct constants")
            self._blocks[block] = terms.All(sort, sorted(colours))
        return self._blocks[block]

    def _block_of(self, element: Element) -> Term:
        partition = self._declarations.declared("sort", required(element, "refpartition"))
        blocks = [self._block(block) for block in children(partition, "partitionelement")]
        table = {colour: index for index, block in enumerate(blocks) for colour in block.colours or ()}
        if not blocks or not len(table) == size_of(blocks[0].sort) == sum(block.width for block in blocks):
            raise InputError("the blocks of a partition must hold each colour once")
        colour = terms.of_sort(self.term(_operands(element, 1)[0], blocks[0].sort), blocks[0].sort)
        return terms.Image(
            colour, [table[each] for each in sorted(table)], self._declarations.sort(partition)
        )

    def _operation(self, key: str, element: Element, likely: Sort | None) -> Term:
        def parts(sort: Sort | None, count: int | None = None) -> list[Term]:
            return [self.term(operand, sort) for operand in _operands(element, count)]

        match key:
            case "successor" | "predecessor":
                return terms.Successor(parts(likely, 1)[0], 1 if key == "successor" else -1)
            case "tuple":
                items = []
                for operand in _operands(element):
                    items.append(self.term(operand, likely))
                    likely = likely and likely[len(items[-1].sort) :]
                return terms.Tuple(items)
            case "add":
                return _sum(parts(likely))
            case "subtract":
                first, *others = parts(likely)
                return terms.Difference(first, terms.Sum(first.sort, others))
            case "numberof" | "scalarproduct":
                head, *tail = _operands(element)
                first = self.term(head, INTEGER if tail and KEY[head.tag] == "numberconstant" else likely)
                others = [self.term(operand, likely) for operand in tail]
                if first.sort == INTEGER and others:
                    return terms.Scaled(first, _sum(others))
                return _sum([first, *others])
            case "and" | "or":
                return (terms.And if key == "and" else terms.Or)(parts(BOOLEAN))
            case "not":
                return terms.Not(parts(BOOLEAN, 1)[0])
            case "imply":
                premise, conclusion = parts(BOOLEAN, 2)
                return terms.Or([terms.Not(premise), conclusion])
            case "partitionelementof":
                return self._block_of(element)
            case "cardinality":
                return terms.Cardinality(parts(None, 1)[0])
            case "cardinalityof":
                return terms.Cardinality(*self._pair(element))
            case "contains":
                return _contains(*self._pair(element))
            case _ if key in _RELATIONS:
                return _compared(*self._pair(element), _RELATIONS[key])
            case _ if key in _ARITHMETIC:
                return reduce(lambda a, b: terms.Arithmetic(a, _ARITHMETIC[key], b), parts(INTEGER))
        raise coloured(f"<{element.tag[:60]}> is not a term of symmetric nets")

    def _pair(self, element: Element) -> tuple[Term, Term]:
        """Two operands of one sort. A constant is read last, since it may need the other's sort."""
        left, right = _operands(element, 2)
        if KEY[left.tag] in _CONSTANTS:
            known = self.term(right, None)
            return self.term(left, known.sort), known
        known = self.term(left, None)
        return known, self.term(right, known.sort)


def _operands(element: Element, count: int | None = None) -> list[Element]:
    """`count` of them, or else at least one. A chain of one associative operator is taken as one."""
    key, found, waiting = KEY[element.tag], [], element[::-1]
    while waiting:
        part = waiting.pop()
        operand = only_child(part) if KEY[part.tag] == "subterm" else part
        if key in ("add", "and", "or") and KEY[operand.tag] == key and len(operand):
            waiting += operand[::-1]
        else:
            found.append(operand)
    if (not found) if count is None else len(found) != count:
        raise InputError(
            f"<{key[:60]}> has {len(found)} operands, but takes {'some' if count is None else count}"
        )
    return found


def _sum(parts: list[Term]) -> Term:
    return parts[0] if len(parts) == 1 else terms.Sum(parts[0].sort, parts)


def _contains(whole: Term, part: Term) -> Term:
    return terms.Comparison(terms.Cardinality(terms.Difference(part, whole)), "=", Constant(INTEGER, 0))


def _compared(left: Term, right: Term, relation: Relation) -> Term:
    if (left.single and right.single) or relation not in ("=", "!="):
        return terms.Comparison(left, relation, right)
    colour, block = (left, right) if left.single else (right, left)
    same: Term
    if colour.single and isinstance(block, terms.All) and block.colours is not None:
        same = terms.Among(terms.of_sort(colour, block.sort), block.colours)
    else:
        same = terms.And([_contains(left, right), _contains(right, left)])
    return same if relation == "=" else terms.Not(same)
