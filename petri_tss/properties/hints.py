"""Our wording for what other tools, and people, write instead."""

import re
from collections.abc import Container

_PHRASES = {
    "no deadlocks?|not deadlock|deadlock ?free(dom|ness)?|never (gets? )?stuck|ag ?ex ?true": "deadlock-free",
    "(has |can |exists |find )?(a )?deadlocks?|ef ?deadlock": "reachable deadlock",
    "(ag ?not|not ?ef) ?deadlock": "deadlock-free",
    "liveness": "live",
    "quasi ?live(ness)?|no dead transitions?": "quasi-live",
    "boundedness": "bounded",
    "safeness|(1|one) ?(safe|bounded)": "safe",
    "reversibility|home (state|marking)|ag ?ef ?initial": "reversible",
    "soundness": "sound",
    "terminates|termination|af ?deadlock": "ltl eventually deadlock",
}
_OPENINGS = {
    r"A\s*G\s*E\s*F|ALLPATH\s+ALWAYS\s+EXPATH\s+EVENTUALLY": "always reachable {}",
    r"A\s*G\s*A\s*F": "ltl always eventually ({})",
    r"A\s*G|A\s*\[\]|INVARIANT|ALLPATH\s+ALWAYS": "always {}",
    r"E\s*F|E\s*<>|EXPATH\s+EVENTUALLY|POSSIBLE": "reachable {}",
    r"A\s*F|A\s*<>|ALLPATH\s+EVENTUALLY": "ltl eventually ({})",
    r"A\s*X": "ltl next ({})",
    r"IMPOSSIBLE": "never {}",
}
_WORDS = {"FIREABLE": "enabled", "DEADLOCK": "deadlock", "AND": "and", "OR": "or", "NOT": "not"}
_BRANCHING = re.compile(r"\b(?:[AE][GFX])+\b")
_TEMPORAL = re.compile(r"\b(?:[GFX]+|[URW]|eventually|next|until|fires)\b|\[\]|<>")
_LONGEST = 300
_NO_CTL = (
    "CTL is not checked, apart from 'always' (AG), 'reachable' (EF) and 'always reachable' (AG EF); see 'ltl'"
)


def hint(text: str, names: Container[str]) -> str | None:
    """What to write for a text that is no property, if it has a known form. `names` are no operators.

    >>> hint("AGEF(o = 1)", ["o"]), hint("no deadlock", [])
    ("here that is written 'always reachable o = 1'", "here that is written 'deadlock-free'")
    """
    if len(text) > _LONGEST:
        return None
    if re.match(r"(?i)ltl\b", text):
        return _NO_CTL if _has_operator(_BRANCHING, text, names) else None
    text = re.sub(r"^FORMULA\s+|\s*;$", "", text)
    plain = " ".join(re.sub(r"[-_()]", " ", text.lower().replace("!", " not ")).split())
    ours = next((ours for phrase, ours in _PHRASES.items() if re.fullmatch(phrase, plain)), None)
    if ours is None and (bound := re.fullmatch(r"(\d+) ?bounded", plain)):
        ours = f"bounded by {bound[1]}"
    if ours is None and (words := text.split()) and words[0] not in names:
        ours = _translated(text)
    if _has_operator(_BRANCHING, ours or text, names):
        return _NO_CTL
    if ours is None and _has_operator(_TEMPORAL, text, names):
        return (
            "a temporal formula starts with 'ltl', as in 'ltl always (fires(a) implies eventually fires(b))'"
        )
    return ours and f"here that is written '{ours}'"


def _translated(text: str) -> str | None:
    for opening, ours in _OPENINGS.items():
        if match := re.fullmatch(rf"(?:{opening})(?:(?<=\w)\b|(?<!\w))\s*(.+)", text):
            inner = re.sub(r"\w+", lambda word: _WORDS.get(word[0], word[0]), match[1])
            return ours.format(_without_brackets(inner))
    return None


def _has_operator(pattern: re.Pattern[str], text: str, names: Container[str]) -> bool:
    """A word before a comparison is taken for a mistyped place."""
    found = (match for match in pattern.finditer(text) if match[0] not in names)
    return any(re.match(r"\s*[\w(!\[]", text[match.end() :]) for match in found)


def _without_brackets(text: str) -> str:
    depth = 0
    for character in text[:-1]:
        depth += (character == "(") - (character == ")")
        if depth <= 0:
            return text
    return text[1:-1].strip() if text.endswith(")") else text
