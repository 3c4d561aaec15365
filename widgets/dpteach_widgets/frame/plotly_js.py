"""plotly.js, as plotly.py ships it, made to start in less than half the time.

Its bundle ends by setting up some fifty kinds of trace, maps and 3D among them. Here that list is
handed to the page instead, and static/loader.js sets a kind up when a figure first has it.
"""

import gzip
import re
from functools import cache
from importlib.resources import files

# Such as `n.register([a(),b(),…])`. A bundle that is built in another way is left as it is.
_SET_UP = re.compile(rb"\.register\(\[((?:[\w$]+\(\d*\),){30,}[\w$]+\(\d*\))\]\)")


def script() -> bytes:
    whole = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return _SET_UP.sub(
        lambda kinds: b".dpteachLater=[()=>%b]" % kinds[1].replace(b",", b",()=>"), whole
    )


@cache
def packed() -> bytes:
    return gzip.compress(script(), compresslevel=2)
