from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="05_scenarios",
    title="Scenarios and bands",
    part="Decomposition",
    question="How many futures are enough, and what does a band really show?",
    labs=["scenarios", "arrivals"],
)
