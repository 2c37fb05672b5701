"""What `print` shows for each result: the text of the command that gives it."""

from functools import singledispatch

from petri_tss.checker.results import Verdicts
from petri_tss.invariants.info import DEFAULT_LIMIT, NetInfo
from petri_tss.invariants.results import Invariants
from petri_tss.report.text.info import info_text
from petri_tss.report.text.invariants import invariants_text
from petri_tss.report.text.verdicts import verdicts_text


def as_text(shown: object) -> str:
    return _text(shown).rstrip("\n")


@singledispatch
def _text(shown: object) -> str:
    return repr(shown)


_text.register(Invariants, lambda shown: invariants_text(shown, brief=True))
_text.register(Verdicts, lambda shown: verdicts_text([shown]))
_text.register(NetInfo, lambda shown: info_text(shown, DEFAULT_LIMIT))
