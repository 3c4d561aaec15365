from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="04_decomposition",
    title="One period at a time",
    part="Decomposition",
    question="Can a hundred small problems find the best path together?",
    labs=["path", "messages"],
)
