"""Markdown whose mathematics becomes MathML, which a browser shows without a script."""

import re
from typing import Any

from math_core import LatexError, LatexToMathML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

BEFORE_A_STOP = re.compile(r"<math>(?:(?!</math>).)*</math>[.,;:?)]+")  # no line starts with one


class _Renderer(IPythonRenderer):
    typesetter: "Typesetter"

    def _math(self, latex: str, display: bool) -> str:
        try:
            markup = self.typesetter.latex.convert_with_global_state(latex, displaystyle=display)
        except LatexError as error:
            fault = f"The formula {latex[:60]!r} stays as it is typed: {error}"
            self.typesetter.faults.append(fault)
            return f"<code>{self.escape_html(latex)}</code>"
        return f'<span class="dp-formula-line" tabindex="0">{markup}</span>' if display else markup

    def inline_math(self, body: str) -> str:
        return self._math(body, False)

    def block_math(self, body: str) -> str:
        return self._math(body, True)

    def latex_environment(self, name: str, body: str) -> str:
        return self._math(f"\\begin{{{name}}}{body}\\end{{{name}}}", True)


class Typesetter:
    """For the cells of one notebook, which share their macros. `faults` lists what failed."""

    def __init__(self) -> None:
        self.latex = LatexToMathML(
            fancy_error=False, global_group=True, allow_unreliable_rendering=True
        )
        self.faults: list[str] = []

    def html(self, source: str, attachments: Any = None) -> str:
        # Not with embed_images, which closes each <details> before its content.
        renderer = _Renderer(escape=False, attachments=attachments)
        renderer.typesetter = self
        markup = MarkdownWithMath(renderer=renderer).render(source)
        return BEFORE_A_STOP.sub(r'<span class="dp-unbroken">\g<0></span>', markup)
