"""Where the course's notebooks are, and how a student gets a copy."""

from pathlib import Path


def folder() -> Path:
    """Inside the package once installed; at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parents[1] / "notebooks"


def copy_to(destination: Path) -> tuple[int, int]:
    """Add the notebooks that are missing. Returns how many were copied, and how many kept."""
    destination.mkdir(parents=True, exist_ok=True)
    copied = kept = 0
    for notebook in sorted(folder().glob("*.ipynb")):
        content = notebook.read_bytes()
        try:
            with (destination / notebook.name).open("xb") as copy:
                copy.write(content)
            copied += 1
        except FileExistsError:
            kept += 1
    return copied, kept
