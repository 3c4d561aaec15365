from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="12_savings",
    title="Saving for a rainy day",
    part="More models",
    question="Why do impatient people save, and who ends up with how much?",
    labs=["savings", "endogenous"],
)
