"""Fills the files in templates/. Whatever is put into one is escaped for its language."""

import json
import re
from functools import cache
from typing import TYPE_CHECKING, Any

from petri_tss.report.escaping import latex_text, markdown_text
from petri_tss.version import __version__

if TYPE_CHECKING:
    import jinja2

_LATEX_DELIMITERS = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def fill(template: str, **values: Any) -> str:
    return _environment(template.rpartition(".")[2]).get_template(template).render(values)


def script_data(value: Any) -> str:
    r"""JSON that cannot end the script element that it stands in.

    >>> print(script_data("</script>"))
    "\u003c/script\u003e"
    """
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return re.sub("[<>&]", lambda match: f"\\u{ord(match[0]):04x}", text)


@cache
def _environment(ending: str) -> "jinja2.Environment":
    import jinja2

    escape = {"md": markdown_text, "tex": latex_text}.get(ending)
    options: dict[str, Any] = dict(_LATEX_DELIMITERS) if ending == "tex" else {}
    if escape:
        options["finalize"] = lambda value: value if hasattr(value, "__html__") else escape(str(value))
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=escape is None,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.globals["version"] = __version__
    return environment
