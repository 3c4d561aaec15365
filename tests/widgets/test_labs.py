import base64
import json

import numpy as np
import plotly.graph_objects as go
import pytest

import dpteach as dp
from dpteach_widgets import Choice, Slider, Switch, lesson, lessons
from dpteach_widgets.frame import links
from dpteach_widgets.frame.screen import Screen
from tests.lessons.test_standard import check_advice

NAMES = lessons.lab_names()
# These fail by being slow or noisy, so their solves still converge.
BREAKS_QUIETLY = {
    "Break: very patient",
    "Break: five scenarios",
    "Break: the printed α and σ",
    "Break: 90,000 constraints",
    "Break: a kink",
}
# These mend the fault that was shown, and say that they are not yet within 0.1%.
STILL_ROUGH = {"Repair, with large shocks"}


def unpacked(item):
    """plotly.js reads packed arrays, but the Python side does so only from version 6."""
    if "bdata" not in item:
        return item
    numbers = np.frombuffer(base64.b64decode(item["bdata"]), item["dtype"])
    return numbers.reshape([int(n) for n in item["shape"].split(",")])


def drawn(lab, result, settings):
    shown = lab.draw(result, **settings)
    for panel, encoded in zip(shown, Screen().encode(shown, stepping=False), strict=True):
        assert encoded["title"]
        if isinstance(panel, go.Figure):
            sent = json.loads(encoded["figure"], object_hook=unpacked)
            figure = go.Figure(sent)  # plotly's own validation
            assert figure.layout.xaxis.title.text and figure.layout.yaxis.title.text
    return shown


@pytest.mark.parametrize("name", NAMES)
def test_defaults_are_solved_and_presets_do_what_their_names_say(name):
    lab = lesson.lab(name)
    for preset, settings in {"defaults": {}, **lab.presets}.items():
        if preset == "Break: a grid from zero":
            with pytest.raises(dp.InputError, match="above zero") as refusal:
                lab.solve(**settings)
            check_advice(lab, settings, refusal.value.message)
            continue
        steps = list(lab.steps(**settings))
        check_advice(lab, settings, steps[-1].message)
        assert preset != "defaults" or not steps[-1].caveat
        drawn(lab, steps[0], settings)
        assert all(getattr(panel, "data", True) for panel in drawn(lab, steps[-1], settings))
        if preset.startswith("Break") and preset not in BREAKS_QUIETLY:
            assert steps[-1].caveat or not steps[-1].converged, preset
        elif preset.startswith("Repair"):
            rough = preset in STILL_ROUGH and steps[-1].only_rough
            assert steps[-1].converged and steps[-1].caveat == rough, preset
        elif "rule (5)" not in preset:
            assert steps[-1].converged, preset


def random_settings(lab, rng):
    settings = {}
    for setting in lab.all_settings({}).values():
        if isinstance(setting, Slider):
            stops = setting.control()["stops"]
            if isinstance(setting.default, int):  # sizes stay small, for speed
                stops = [stop for stop in stops if stop <= max(setting.default, stops[0] + 1)]
            settings[setting.name] = stops[rng.choice([0, -1, *rng.integers(len(stops), size=3)])]
        elif isinstance(setting, Choice):
            settings[setting.name] = str(rng.choice(list(setting.options)))
        elif isinstance(setting, Switch):
            settings[setting.name] = bool(rng.integers(2))
    return {name: settings[name] for name in lab.all_settings(settings) if name in settings}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_any_position_of_the_controls_gives_figures_or_a_cause(name):
    lab, rng, shown = lesson.lab(name), np.random.default_rng(0), 0
    for attempt in range(50):  # where controls can contradict each other, most draws do
        if attempt >= 10 and shown >= 3:
            break
        settings = random_settings(lab, rng)
        assert links.read(
            lab, links.write(lab, links.State(lab.check(settings)))
        ).values == lab.check(settings)
        try:
            result = lab.solve(**settings)
            shown += bool(drawn(lab, result, settings))
        except dp.InputError:
            continue
        assert "nan" not in result.message.split()
    assert shown >= 3
