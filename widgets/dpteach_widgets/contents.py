"""The lessons in order, for the index page's cards and each lesson's links."""

from typing import NamedTuple


class Entry(NamedTuple):
    notebook: str
    title: str
    method: str
    question: str


LESSONS = (
    Entry("00_cake", "Eating a cake", "The way in",
          "How do you plan a whole life, one day at a time, from its end?"),
    Entry("01_bellman", "The Bellman equation", "The way in",
          "Why does any first guess lead to the same value function, and how fast?"),
    Entry("02_rapid_grid_search", "Rapid grid search", "Grid search",
          "Which points can a search skip without ever missing the best one?"),
    Entry("03_life_cycle", "Social security", "Grid search",
          "What does a pension do to saving, wages and welfare?"),
    Entry("04_decomposition", "One period at a time", "Decomposition",
          "Can a hundred small problems find the best path together?"),
    Entry("05_scenarios", "Scenarios and bands", "Decomposition",
          "How many futures are enough, and what does a band really show?"),
    Entry("06_many_countries", "Many countries", "Decomposition",
          "How do twenty economies share risk, where no grid could follow?"),
    Entry("07_dpnlp", "Keeping the shape", "DPNLP",
          "What goes wrong when a polynomial forgets that V is concave?"),
    Entry("08_dpnlp_extensions", "Shocks and two countries", "DPNLP",
          "Does one programme still cope with shocks, or with six controls?"),
    Entry("09_simulation", "Value by simulation", "Simulation",
          "Why solve a model in places that the economy never visits?"),
    Entry("10_compare", "One model, every method", "Together",
          "Which method should you use, and what does accuracy cost?"),
    Entry("11_your_model", "Your own model", "Together",
          "Type in an economy. Which methods can you still trust?"),
    Entry("12_savings", "Saving for a rainy day", "More models",
          "Why do impatient people save, and who ends up with how much?"),
    Entry("13_lumpy_choices", "Lumpy choices", "More models",
          "When should you order, replace or accept, if no derivative can tell?"),
)  # fmt: skip
