from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="13_lumpy_choices",
    title="Lumpy choices",
    part="More models",
    question="When should you order, replace or accept, if no derivative can tell?",
    labs=["inventory", "replacement", "job_search"],
)
