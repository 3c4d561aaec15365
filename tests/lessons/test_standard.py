"""What every lesson and every lab must do. `-k NAME` selects one."""

import inspect
import re

import pytest

import dpteach as dp
from dpteach_widgets import Choice, lesson, lessons
from dpteach_widgets.exercises.kinds import Predict, Tune
from dpteach_widgets.frame.settings import Upload
from tests.lessons.cells import run, sources

LABS = {name: lesson.lab(name) for name in lessons.lab_names()}
NOTEBOOKS = [entry.notebook for entry in lessons.in_order()]
EXPERIMENTS = [(name, each.name) for name, lab in LABS.items() for each in lab.experiments]
PAPERS_NUMBERS = re.compile(
    r"(?i)(rule|eq\.?|equations?|formula) \(?\d|\bfig(s?\.|ures?) \d| \(\d\d?\)"
)
PLACES = re.compile(
    r"(?i)\b(?:upper|lower|top|bottom) (?:left|right|figure|panel)"
    r"|\b(?:left|right) (?:figure|panel)"
)
PYTHON = re.compile(r"\b[a-z]+_[a-z_]+\b|\b[a-z]+=\S|\btol\b")
ADVICE = re.compile(
    r"(?:^|[.:] )((?:Raise|Lower|Widen|Narrow|Add|Use|Try|Give|Set|Impose|Move) .*?)(?=\. |\.?$)"
)


def labs_of(notebook):
    return re.findall(r'lesson\.lab\("(\w+)"\)', "\n".join(sources(notebook, "code")))


def check_advice(lab, settings, message):
    """It speaks of the lab's controls, and not of a solver's arguments or a paper's numbering."""
    message, controls = lab.in_its_terms(message, settings), lab.all_settings(settings).values()
    names = [setting.label for setting in controls]
    names += [name for s in controls if isinstance(s, Choice) for name in s.options.values()]
    assert not PYTHON.search(message) and not PAPERS_NUMBERS.search(message), message
    for advice in ADVICE.findall(message):
        assert any(name.lower() in advice.lower() for name in names), message


@pytest.mark.parametrize(("name", "experiment"), EXPERIMENTS)
def test_an_experiment_bears_out_its_claim(name, experiment):
    lab = LABS[name]
    experiment = lab.experiment(experiment)
    before, after = (lab.seen(s, experiment.step) for s in (experiment.start, experiment.changed))
    assert experiment.claim(before, after)
    why = experiment.why(before, after)
    assert not re.search(r"\b(nan|inf)\b|np\.|array\(", why)
    assert not PAPERS_NUMBERS.search(f"{experiment.title} {experiment.question} {why}")
    assert len(experiment.options) >= 3
    for seen in (before, after):
        check_advice(lab, seen.settings, seen.result.message)


@pytest.mark.parametrize("name", LABS)
def test_no_control_or_preset_speaks_in_a_papers_numbers(name):
    lab = LABS[name]
    for preset in lab.presets:
        assert not PAPERS_NUMBERS.search(lab.labels.get(preset, preset))
    for setting in lab.settings:
        assert not PAPERS_NUMBERS.search(str(setting.control() | {"stops": ""}))


@pytest.mark.parametrize("notebook", NOTEBOOKS)
def test_a_lesson_has_every_part(notebook):
    text, shown = "\n".join(sources(notebook, "markdown")), sources(notebook, "code", "shown")
    for heading in ("Experiments", "What to remember", "Exercises", "References"):
        assert f"## {heading}" in text
    assert "<details>" in text
    assert not PAPERS_NUMBERS.search(re.sub(r"\$+[^$]*\$+", "", text))
    assert not re.search(r"\bdp\.", shown[0]) and 15 <= len(shown[0].splitlines()) <= 36
    assert any("dp." in cell for cell in shown[1:]) and run(notebook).printed

    buttons = set(re.findall(r"\(#try/(\w+)/([\w-]+)\)", text))
    assert buttons == {pair for pair in EXPERIMENTS if pair[0] in labs_of(notebook)}
    assert len(buttons) >= 3
    exercises = re.findall(r'exercise\("(\w+)"', "\n".join(sources(notebook, "code")))
    assert not any(isinstance(lessons.exercises()[name], Predict) for name in exercises)
    for tune in (e for e in map(lessons.exercises().get, exercises) if isinstance(e, Tune)):
        shown = (n for n in tune.candidates if float(f"{tune.measure(n):.2g}") <= tune.goal)
        assert next(shown) == tune.answer(), "a status line's two digits must decide it"
        on_the_line = float(f"{tune.measure(tune.answer()):.2g}") == tune.goal
        assert "or less" in tune.prompt or not on_the_line


@pytest.mark.parametrize("notebook", NOTEBOOKS)
def test_figures_are_named_by_their_titles_since_a_phone_has_one_column(notebook):
    texts = sources(notebook, "markdown")
    for name in labs_of(notebook):
        texts += [setting.help for setting in LABS[name].settings]
        if LABS[name].experiments:
            texts.append(inspect.getsource(inspect.getmodule(LABS[name].experiments[0].claim)))
    assert not PLACES.findall("\n".join(texts))


@pytest.mark.parametrize("name", [*labs_of("03_life_cycle"), *labs_of("05_scenarios")])
def test_every_lab_of_a_lesson_solves_the_uploaded_economy(name):
    lab = LABS[name]
    (upload,) = (setting for setting in lab.settings if isinstance(setting, Upload))
    if upload.name == "chain":
        sample = lab.solve(chain="0.8,0.6,0.4\n1.3,0.3,0.7\n", scenarios=3)
        assert set(sample.theta.ravel()) == {0.8, 1.3}
        return
    survival = (1.0, *[0.97] * 64)
    table = "age,survival\n" + "".join(f"{21 + n},{s}\n" for n, s in enumerate(survival))
    result, model = lab.solve(table=table), dp.LifeCycle(survival=survival)
    equilibrium = dp.solve_life_cycle(model, points=2049, search="monotone")
    if name == "life_cycle_cost":
        assert result.passes["rapid"].model == model
    elif name == "welfare":
        interest = result.history["interest"][4]
        assert interest == pytest.approx(100 * equilibrium.interest_rate, rel=0.005)
    else:
        assert result.history["capital"][-1] == pytest.approx(equilibrium.capital, rel=0.005)
