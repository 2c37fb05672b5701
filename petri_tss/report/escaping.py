"""Keeps text literal in Markdown and LaTeX."""

import re

_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]|$~#@]|(?<=\S):(?=\S)|(?<=www)\.|^[-+=]|(?<=^\d)[.)]")
_MARKDOWN_ENTITIES = str.maketrans({"<": "&lt;", ">": "&gt;", "&": "&amp;"})
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_MORE_GREEK = "pi rho varsigma sigma tau upsilon phi chi psi omega"
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # or they are read as part of a \\ before them
    **{chr(0x3B1 + index): f"$\\{name}$" for index, name in enumerate(_GREEK.split())},
    **{chr(0x3C0 + index): f"$\\{name}$" for index, name in enumerate(_MORE_GREEK.split())},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "·": r"$\cdot$",
    "…": r"\ldots{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "\N{MINUS SIGN}": "$-$",
}
_IN_EVERY_LATEX_FONT = re.compile("(?![ÐÞðþ])[À-ÿŁłŒœČčĆćĚěŃńŇňŐőŘřŚśŠšŰűŮůŹźŻżŽž]")


def markdown_text(text: str) -> str:
    r"""Escapes what GitHub would read as markup, mathematics or a link.

    >>> print(markdown_text("a_b | <i>"))
    a\_b \| &lt;i&gt;
    """
    return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", text).translate(_MARKDOWN_ENTITIES)


def latex_text(text: str) -> str:
    r"""A character that pdfLaTeX may lack goes through \netchar, which tables.tex defines.

    >>> print(latex_text("$a_1 中"))
    \$a\_1 \netchar{4E2D}{中}
    """

    def spelled(character: str) -> str:
        if character in _LATEX or character.isascii() or _IN_EVERY_LATEX_FONT.match(character):
            return _LATEX.get(character, character)
        return f"\\netchar{{{ord(character):04X}}}{{{character}}}"

    return re.sub(r"-(?=-)|'(?=')", r"\g<0>{}", "".join(map(spelled, text)))
