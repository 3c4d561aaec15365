"""Python functions as the text of a script. Users keep these scripts, so they use public names."""
