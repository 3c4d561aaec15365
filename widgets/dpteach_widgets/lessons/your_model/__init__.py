from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="11_your_model",
    title="Your own model",
    part="Together",
    question="Type in an economy. Which methods can you still trust?",
    labs=["your_model"],
)
