from dpteach_widgets.lessons import Lesson

LESSON = Lesson(
    notebook="06_many_countries",
    title="Many countries",
    part="Decomposition",
    question="How do twenty economies share risk, where no grid could follow?",
    labs=["countries", "capital_flows", "world_methods", "world_size"],
)
