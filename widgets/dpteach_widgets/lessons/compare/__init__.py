from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="10_compare",
    title="One model, every method",
    part="Together",
    question="Which method should you use, and what does accuracy cost?",
    labs=["compare", "slopes", "foresight"],
)
