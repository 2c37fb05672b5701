"""What a verdict says about each kind of claim, before the proof has its say."""

from collections.abc import Sequence

from petri_tss.checker.phrases import marking_text, names, series
from petri_tss.checker.system import Event, System
from petri_tss.properties.claims import Claim
from petri_tss.properties.conditions import grounds

_HOLDS = {
    "always followed by": "Between two firings of {0} comes {1}, and {1} stays possible until it fires.",
    "never twice without": "{0} cannot fire again before {1} has.",
    "leads to": "Once {0} has fired, {1} stays possible.",
    "inevitably followed by": "After {0}, no run can stop or go on for ever without {1}.",
    "no stop": "The net cannot stop between {0} and {1}.",
    "no delay": "{1} cannot be put off for ever.",
    "precedes": "{1} cannot fire before {0} has.",
    "alternates with": "#{0} - #{1}, the difference of their firing counts, stays 0 or 1.",
    "live": "{subject} can always fire again.",
    "progress": "Something can always fire.",
    "quasi-live": "Each transition can fire.",
    "deadlock-free": "Something can always fire.",
    "reversible": "The initial marking can always be reached again.",
    "safe": "No place ever holds more than one token.",
    "bounded by": "No place ever holds more than {0}.",
    "always": "The condition is never false.",
    "never": "The condition is never true.",
    "reachable": "The condition is never true.",
    "mutex": "No two of the places are ever marked together.",
    "sound": "Each case can complete, completion leaves no token behind, and each transition can fire.",
    "can complete": "{1} can always still be marked.",
    "completes properly": "When {1} is marked, no other token is left.",
}
_REACHED = {
    "never twice without": "This trace fires {0} twice with no {1} in between.",
    "no stop": "The net stops with {marking}, and {1} has not followed {0}.",
    "precedes": "This trace fires {1} before any {0}.",
    "alternates with": "The last step of this trace is out of turn.",
    "deadlock-free": "Nothing can fire after this trace, which ends with {marking}.",
    "completes properly": "This trace marks {1} and ends with {marking}.",
}
_DEAD = {
    "leads to": "After this trace, {1} can never follow {0}.",
    "reversible": "After this trace, the initial marking cannot be reached again.",
    "can complete": "After this trace, {1} can never be marked.",
}
_STOPS = {
    "time": "Not decided in the time allowed: raise --timeout.",
    "memory": "Not decided in the memory allowed: raise --max-memory.",
    "cancelled": "The work was cancelled.",
    "exhausted": "No method could decide it.",
    "needless": "Left open, since another part fails.",
}
_MOST_VALUES = 6


def proved(claim: Claim) -> str:
    """What a proof shows: that the claim holds, or for `reachable` that it does not."""
    words = claim.subject.names
    return _HOLDS[claim.topic].format(*words, subject=words[0] if words else "Each transition")


def reached(claim: Claim, system: System, marking: Sequence[int], own_places: int, length: int) -> str:
    """What is special about the marking that a trace ends in."""
    if claim.topic in _REACHED:
        shown = marking_text(marking[:own_places], system.places)
        return _with_length(_REACHED[claim.topic].format(*claim.subject.names, marking=shown), length)
    places = dict.fromkeys(
        p for part in grounds(system.linear(claim.subject.condition), marking) for p, _ in part.terms
    )
    shown_places = (
        sorted(places, key=lambda p: not marking[p]) if len(places) > _MOST_VALUES else list(places)
    )
    values = series([f"{system.places.names[p]} = {marking[p]}" for p in shown_places], _MOST_VALUES)
    if not values:
        return "The marking makes no difference to the condition."
    return f"This trace ends with {values}." if length else f"The initial marking has {values}."


def dead(claim: Claim, system: System, event: Event, length: int) -> str:
    if claim.topic in _DEAD:
        return _with_length(_DEAD[claim.topic].format(*claim.subject.names), length)
    subject = names(system.transitions, event)
    return f"After this trace, {subject} can never fire." if length else f"{subject} can never fire."


def stuck(claim: Claim, marking: str, length: int) -> str:
    """A deadlock, as the reason why an event is dead."""
    if claim.topic in _DEAD:
        opening = _DEAD[claim.topic].format(*claim.subject.names)
        return f"{_with_length(opening, length)} Nothing can fire with {marking}."
    return _with_length(_REACHED["deadlock-free"].format(marking=marking), length)


def undecided(stop: str, short_of_memory: bool = False, tried: Sequence[str] = ()) -> str:
    """Why the work ended, and what was tried until then."""
    text = _STOPS["memory" if short_of_memory and stop == "exhausted" else stop]
    if short_of_memory and stop == "time":
        text += " A search ran short of memory too: raise --max-memory."
    return f"{text} Tried {series(tried, len(tried))}." if tried else text


def _with_length(sentence: str, length: int) -> str:
    """An empty trace is not shown, so the sentence must not point at it."""
    if length:
        return sentence
    sentence = sentence.replace("after this trace, which ends with", "at the start, with")
    return sentence.replace("After this trace", "From the start")
