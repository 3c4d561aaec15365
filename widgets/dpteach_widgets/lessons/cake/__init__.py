from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="00_cake",
    title="Eating a cake",
    part="The way in",
    question="How do you plan a whole life, one day at a time, from its end?",
    labs=["cake"],
)
