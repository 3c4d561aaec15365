"""Write the course, or a teacher's own notebooks, as a web site."""

from pathlib import Path

from dpteach_widgets import hosting
from dpteach_widgets.command import notebooks
from dpteach_widgets.command.compile import compile_solvers
from dpteach_widgets.site import build, live
from dpteach_widgets.site.folder import replacing


def write_site(folder: Path, source: Path | None, live_url: str | None) -> None:
    address = None if live_url is None else live.address(live_url)
    if address:
        print(f"“Run this live” will lead to {address['start']}NAME.ipynb")
        if "/hub/" in address["start"] and "/hub/" not in str(live_url):
            print("That is for a JupyterHub. For a dpteach server, end --live with /voila.")
    found = build.notebooks_in(source or notebooks.folder())
    with replacing(folder) as site:
        hosting.use_this_python()
        compile_solvers()
        build.write(found, site, address)
        size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
    print(f"The site is in {folder.resolve()}, and takes {size / 1e6:.0f} MB.")
    print("To look at it, run there: python -m http.server --bind 127.0.0.1")
