from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="09_simulation",
    title="Value by simulation",
    part="Simulation",
    question="Why solve a model in places that the economy never visits?",
    labs=["cloud", "simulation", "two_sectors"],
)
