"""Read the command line, and hand over."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import dpteach
from dpteach.errors import InputError
from dpteach.papers.catalogue import PAPERS
from dpteach_widgets import hosting


def _server_options(defaults: bool) -> argparse.ArgumentParser:
    """They may stand before or after `lab`, so only the outer parser gives defaults."""
    options = argparse.ArgumentParser(
        add_help=False, argument_default=None if defaults else argparse.SUPPRESS
    )
    options.add_argument("--port", type=int, help="default: the first free one from 8866")
    options.add_argument("--no-browser", action="store_true", help="only print the address")
    return options


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="dpteach",
        description="Without a command, serve the course as dashboards.",
        parents=[_server_options(True)],
    )
    top.add_argument("--version", action="version", version=f"dpteach {dpteach.__version__}")
    top.add_argument(
        "--ip",
        default="127.0.0.1",
        help="the address to listen on; beyond this computer, visitors need the token",
    )
    top.add_argument(
        "--token",
        default=os.environ.get("DPTEACH_TOKEN"),
        help="default: $DPTEACH_TOKEN, or a random one beyond this computer; a proxy needs one",
    )
    top.add_argument(
        "--idle",
        type=float,
        default=hosting.IDLE_MINUTES,
        metavar="MINUTES",
        help="shut a dashboard's kernel down after this long unused (default: %(default)s)",
    )
    commands = top.add_subparsers(dest="command")
    lab = commands.add_parser(
        "lab",
        help="copy the notebooks to a folder of yours, and open JupyterLab there",
        parents=[_server_options(False)],
    )
    lab.add_argument("folder", nargs="?", type=Path, default="dpteach-notebooks", metavar="DIR")
    lab.add_argument(
        "--newer",
        action="store_true",
        help="where a lesson has changed since you copied it, add the new one beside yours",
    )
    site = commands.add_parser("site", help="write the course as a web site that needs no server")
    site.add_argument("folder", type=Path, metavar="DIR", help="new, empty, or an earlier site")
    site.add_argument("--live", metavar="URL", help="the Binder or hub for “Run this live”")
    site.add_argument(
        "--notebooks", type=Path, metavar="FOLDER", help="your own, in place of the course's"
    )
    reproduce = commands.add_parser("reproduce", help="recompute the papers' tables and figures")
    reproduce.add_argument("paper", nargs="?", choices=PAPERS, help="default: all four")
    reproduce.add_argument("--html", type=Path, metavar="FILE", help="also write an offline report")
    commands.add_parser("compile", help="compile every solver now, so that no lesson waits")
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe may not take Greek letters
    options = parser().parse_args(arguments)
    hosting.limit_threads()
    try:
        if options.command == "compile":
            from dpteach_widgets.command.compile import compile_solvers

            compile_solvers()
        elif options.command == "site":
            from dpteach_widgets.command.site import write_site

            write_site(options.folder, options.notebooks, options.live)
        elif options.command == "reproduce":
            from dpteach_widgets.command.reproduce import reproduce

            reproduce(options.paper, options.html)
        else:
            from dpteach_widgets.command import notebooks, serve

            if options.command == "lab":
                print(notebooks.provide(options.folder, options.newer))
                serve.jupyterlab(
                    options.folder, options.ip, options.port, options.token, not options.no_browser
                )
            else:
                serve.dashboards(
                    options.ip, options.port, options.token, not options.no_browser, options.idle
                )
    except (InputError, OSError) as error:
        print(f"dpteach: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
