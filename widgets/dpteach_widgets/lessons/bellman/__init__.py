from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="01_bellman",
    title="The Bellman equation",
    part="The way in",
    question="Why does any first guess lead to the same value function, and how fast?",
    labs=["bellman"],
)
