import math
import random
import re
from importlib.resources import files

import pytest

import dpteach as dp
from dpteach.errors import DataWarning
from dpteach.readers.life_table import LifeTable
from dpteach_widgets.parts.uploads import life_table_text

SAMPLE = files("dpteach.readers") / "samples" / "life_table.csv"


def death(age):
    return (age + 1) / 2048


SURVIVAL = (1.0, *(1 - death(age - 1) for age in range(22, 86)))


def table(header, cells, ages=range(21, 86)):
    return "\n".join([header, *map(cells, ages)]).encode()


def test_the_sample():
    survival, efficiency = dp.read_life_table(SAMPLE)
    assert (len(survival), survival[0], len(efficiency), efficiency[0]) == (65, 1, 44, 0.393)
    assert all(type(x) is float for x in survival + efficiency)
    assert list(survival) == sorted(survival, reverse=True)
    assert dp.LifeCycle(survival=survival, efficiency=efficiency).survival == survival


@pytest.mark.parametrize("name", ["death", "Mortality", "qx", "q(x)", "DEATH_PROBABILITY"])
def test_a_death_probability_shifts_by_one_age(name):
    content = table(f"Age,{name}", lambda age: f"{age},{death(age)}", range(110))
    assert dp.read_life_table(content + b"\n110+,1") == (SURVIVAL, None)


@pytest.mark.parametrize(
    "content",
    [
        table("age,survival", lambda age: f"{age},{SURVIVAL[age - 21]}", range(85, 20, -1)),
        table("age,qx", lambda age: f"{age},{age + 1}/2048", range(21, 85)),
        table("# age qx", lambda age: f"{age:e} {death(age)}"),
        table("age\tdeath (%)", lambda age: f"{age}\t{100 * death(age)}"),
        table("Mortality, by age\n\nqx;AGE", lambda age: f"{death(age)};{age}".replace(".", ",")),
        table("age,qx,survival", lambda age: f"{age},{death(age)},{SURVIVAL[age - 21]}"),
    ],
    ids=range(6),
)
def test_spellings_give_the_clean_result(content):
    assert dp.read_life_table(content) == (SURVIVAL, None)


@pytest.mark.filterwarnings("ignore:Mortality hardly rises")
@pytest.mark.parametrize("retired", ["", "0"])
def test_efficiency_of_the_retired_is_not_needed(retired):
    content = table("age,qx,efficiency", lambda a: f"{a},0.01,{a / 32 if a < 65 else retired}")
    assert dp.read_life_table(content).efficiency == tuple(age / 32 for age in range(21, 65))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("age,qx,efficiency\n", "", "No column holds mortality"),
        ("qx", "dx", "No column holds mortality.*“dx”"),
        ("efficiency", "mortality", "column=2 .*“qx”.*column=3 .*“mortality”"),
        ("efficiency", "survival", "column=2 .*“qx”.*column=3 .*“survival”"),
        ("30,0.01,1\n31,0.01,1\n", "", "missing: 30 to 31"),
        ("30,", "3O,", "missing: 30. Row 11 has “3O”"),
        ("31,", "30,", "Row 12: age 30 was already given in row 11"),
        ("30,0.01", "30,1.5", "Row 11: death at age 30 .*probability"),
        ("30,0.01", "30,0,01", "Row 11: .*decimal commas"),
        ("30,0.01", "30,", "Row 11: death at age 30 is missing"),
        ("30,0.01,1", "30,0.01,0", "Row 11: efficiency at age 30 is 0"),
        ("30,0.01,1", '30,0.01,"1,250"', "Row 11: .*thousands"),
    ],
)
def test_mistakes_are_named(old, new, message):
    content = table("age,qx,efficiency", lambda age: f"{age},0.01,1")
    with pytest.raises(dp.InputError, match=message):
        dp.read_life_table(content.replace(old.encode(), new.encode()))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("age,qx,efficency", lambda age: f"{age},0.01,1"), "Ignored: “efficency”"),
        (table("age,survival", lambda age: f"{age},0.99"), "Row 2: .*set to 1"),
        (table("age,survival", lambda age: f"{age},{0.99 ** (age - 21)}"), "cumulative"),
        (table("age,qx per 1000", lambda age: f"{age},{death(age)}"), "Check its scale"),
        (table("age,qx", lambda age: f"{age},{1 - death(age)}"), "Fewer than 1 in 1,000"),
        (table("age,qx", lambda age: f"{age},{death(106 - age)}"), "hardly rises"),
        (table("age,qx", lambda a: f"{a},{death(a) * (10 if a == 40 else 1)}"), "dying at 40"),
    ],
    ids=range(7),
)
def test_doubts_are_voiced(content, message):
    with pytest.warns(DataWarning) as caught:
        assert dp.read_life_table(content).survival[0] == 1
    assert any(re.search(message, str(warning.message)) for warning in caught)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("last", [0.2, 0.22, 0.2201, 0.26])
def test_short_lives_are_not_taken_for_cumulative_survival(last):
    """Makeham's law, at the levels of the nineteenth century."""
    content = table("age,qx", lambda age: f"{age},{0.006 + (last - 0.006) * 1.095 ** (age - 84)}")
    survival = dp.read_life_table(content).survival
    assert survival[-1] == pytest.approx(1 - last) and not dp.LifeCycle(survival=survival).doubt


@pytest.mark.parametrize("at_21", [1, 0.995])
def test_cumulative_survival_that_ends_as_high_is_still_doubted(at_21):
    alive = [at_21 * math.exp(-0.28 * (1.1**n - 1) / 1.1**64) for n in range(65)]
    with pytest.warns(UserWarning) as caught:
        dp.LifeCycle(survival=alive)
    assert "not cumulative" in str(caught[-1].message)


def test_survival_that_rises_somewhere_is_never_called_cumulative():
    with pytest.warns(DataWarning, match="Fewer than 1 in 1,000.*Check what its numbers are"):
        dp.read_life_table(table("age,qx", lambda age: f"{age},{1 - death(age)}"))


@pytest.mark.parametrize("efficiency", [None, (1.125,) * 44, tuple(i / 7 for i in range(1, 45))])
def test_to_csv_reads_back_exactly(efficiency):
    original = LifeTable(SURVIVAL, efficiency)
    assert dp.read_life_table(life_table_text(original).encode()) == original


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_file_gives_a_table_or_an_input_error():
    rng, tables = random.Random(0), 0
    for _ in range(200):
        content = bytearray(SAMPLE.read_bytes())
        i = rng.randrange(rng.choice([40, len(content)]))
        content[i : i + rng.randint(0, 3)] = [rng.choice(b'019.,;\n\r\t "#%/e-\x00\xff')]
        try:
            survival = dp.read_life_table(content).survival
        except dp.InputError:
            continue
        tables += 1
        assert len(survival) == 65
        assert all(0 < chance <= 1 for chance in survival)
    assert tables > 10
