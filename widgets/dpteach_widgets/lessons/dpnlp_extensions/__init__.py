from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="08_dpnlp_extensions",
    title="Shocks and two countries",
    part="DPNLP",
    question="Does one programme still cope with shocks, or with six controls?",
    labs=["shape_shocks", "two_countries"],
)
