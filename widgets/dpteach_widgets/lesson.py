"""What a lesson's cells call: `begin`, `lab`, `source` and `exercise`."""

import ast
import html
import itertools
from importlib.resources import files
from pathlib import Path
from typing import Any

from dpteach import checks, moved
from dpteach_widgets import lessons
from dpteach_widgets.frame import plots
from dpteach_widgets.frame.lab import Lab
from dpteach_widgets.frame.panels import Note


def _styled(markup: str) -> Note:
    """Each output brings the course's style, since some hosts put each in a frame of its own."""
    style = (files("dpteach_widgets") / "static" / "page.css").read_text(encoding="utf-8")
    return Note(f"<style>{style}</style>{markup}")


def begin(notebook: str = "index") -> Note:
    """The course's style, and under Voilà links to the index and the neighbouring lessons.

    Only notebooks that are in the same folder get a link.

    Parameters
    ----------
    notebook : str
        The lesson's file name, without .ipynb.

    Returns
    -------
    Note
        Markup, which a notebook shows.
    """
    course = lessons.in_order()
    names = [each.notebook for each in course]
    links = [("index.ipynb", "dpteach")]
    if notebook in names:
        position = names.index(notebook)
        previous, following = course[:position][-1:], course[position + 1 :][:1]
        links += [(f"{each.notebook}.ipynb", f"← {each.title}") for each in previous]
        links += [(f"{each.notebook}.ipynb", f"{each.title} →") for each in following]
    present = [(href, text) for href, text in links if Path(href).is_file()]
    anchors = "" if links[0] in present else "<span></span>"  # the first takes the spare width
    anchors += "".join(f'<a href="{href}" target="_self">{text}</a>' for href, text in present)
    for theme in ("light", "dark"):
        anchors += (
            f'<a href="?theme={theme}" target="_self" data-theme="{theme}">{theme.title()}</a>'
        )
    return _styled(f'<nav class="dp-nav" hidden>{anchors}</nav>')  # page.css shows it under Voilà


def cards() -> Note:
    """A card for each lesson.

    Returns
    -------
    Note
        Markup, which a notebook shows.
    """
    course = lessons.in_order()
    parts = dict.fromkeys(each.part for each in course)
    tones = dict(zip(parts, itertools.cycle(plots.SERIES)))
    markup = "".join(
        f'<div><a href="{e.notebook}.ipynb" target="_self" style="--tone: {tones[e.part]}">'
        f"<small>{int(e.notebook[:2])} · {e.part}</small> "
        f"<strong>{e.title}</strong> {e.question}</a></div>"
        for e in course
    )
    return _styled(f'<div class="dp-cards">{markup}</div>')


def lab(name: str) -> Lab:
    """One of the course's labs.

    Parameters
    ----------
    name : str
        Such as "path"; or a paper's table, such as "dpnlp/1".

    Returns
    -------
    Lab
        Leave it as a cell's last line to show it.
    """
    if isinstance(name, str) and "/" in name:
        from dpteach_widgets.tables import table_lab

        return table_lab(name)
    return lessons.lab(name)


def source(title: str, *names: str) -> Note:
    """A fold-out with the code that really runs.

    It is read from the files, since importing a solver would slow the page's opening.

    Parameters
    ----------
    title : str
        For the fold-out.
    *names : str
        Functions or classes in dpteach, such as "gridsearch.line.climb".

    Returns
    -------
    Note
        Markup, which a notebook shows.
    """
    from pygments import formatters, highlight, lexers

    pieces = []
    for name in names:
        module, function = moved.current_place(name)
        path = f"{module.replace('.', '/')}.py"
        text = files("dpteach").joinpath(path).read_text(encoding="utf-8")
        definitions: dict[str, Any] = {
            getattr(node, "name", ""): node for node in ast.parse(text).body
        }
        checks.choice("name", function, definitions)
        pieces.append(f"# dpteach/{path}\n{ast.get_source_segment(text, definitions[function])}")
    code = highlight(
        "\n\n\n".join(pieces), lexers.PythonLexer(), formatters.HtmlFormatter(nowrap=True)
    )
    return _styled(
        f'<div class="dp-prose"><details class="dp-source"><summary>Code · '
        f'{html.escape(title)}</summary><pre tabindex="0">{code}</pre></details></div>'
    )


def exercise(name: str, answer: Any = None) -> Any:
    """An exercise, with its hint and its solution.

    Parameters
    ----------
    name : str
        Which one.
    answer : callable, optional
        For an exercise in code, your function.

    Returns
    -------
    ExerciseView
        A widget.
    """
    from dpteach_widgets.exercises.view import ExerciseView

    by_name = lessons.exercises()
    checks.choice("name", name, by_name)
    return ExerciseView(name, by_name[name], answer)
