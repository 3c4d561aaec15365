"""Start Voilà or JupyterLab on the course."""

import logging
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import threading
import time
import webbrowser
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from traitlets.config import Config

from dpteach import checks
from dpteach.errors import InputError
from dpteach_widgets import hosting
from dpteach_widgets.command import access, notebooks
from dpteach_widgets.frame import plotly_js


def choose_port(ip: str, port: int | None) -> int:
    family = socket.AF_INET6 if ":" in ip else socket.AF_INET
    for candidate in (
        range(8866, 8966) if port is None else [checks.integer("port", port, 0, 65535)]
    ):
        try:
            with socket.create_server((ip, candidate), family=family) as listener:
                return int(listener.getsockname()[1])
        except OSError as error:
            cause = error
    raise InputError(
        f"Cannot listen on {ip}, port {candidate}: {cause}. Try another --port or --ip."
    )


def _announce(ip: str, port: int, page: str, token: str, browser: bool) -> None:
    """Print the address as soon as the server answers."""
    here = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(ip, ip)
    rest = f":{port}/{page}" + (f"?token={quote(token, safe='')}" if token else "")
    while True:
        try:
            socket.create_connection((here, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://{f'[{here}]' if ':' in here else here}{rest}"
    others = f"\nFrom other computers: http://{socket.gethostname()}{rest}" if here != ip else ""
    print(f"The course is at {url}{others}\nPress Ctrl+C to stop.", flush=True)
    if browser:
        webbrowser.open(url)


@contextmanager
def _serving(ip: str, port: int, page: str, token: str, browser: bool) -> Iterator[None]:
    """While a server runs, compile in the background whatever the cache lacks."""
    hosting.use_this_python()
    threading.Thread(target=_announce, args=(ip, port, page, token, browser), daemon=True).start()
    # Without -P, Python would prefer a checkout in the current folder to the installed copy.
    background = ["-P", "-m", "dpteach_widgets.command.background", str(os.getpid())]
    compiler = subprocess.Popen([sys.executable, *background])
    if hasattr(os, "setpriority"):
        os.setpriority(os.PRIO_PROCESS, compiler.pid, 5)
    try:
        yield
    finally:
        compiler.terminate()
        compiler.wait()


def _config() -> Config:
    config = Config()
    hosting.configure(config)
    hosting.encrypt(config)
    # Jupyter counts its pings in milliseconds, which tornado reads as seconds and objects to.
    # Jupyter's own pings work all the same, and a timeout that pleases tornado makes them fail.
    logging.getLogger("tornado.general").addFilter(
        lambda record: "The websocket_ping_timeout (90000)" not in record.getMessage()
    )
    return config


def dashboards(ip: str, port: int | None, token: str | None, browser: bool, idle: float) -> None:
    from dpteach_widgets.command.dashboards import INDEX, Course
    from dpteach_widgets.command.spare import SpareKernels

    token, port = access.choose_token(ip, token), choose_port(ip, port)
    idle = checks.number("idle", idle, 0)
    config = _config()
    config.Voila.update(ip=ip, port=port, port_retries=0, open_browser=False)
    config.PasswordIdentityProvider.allow_password_change = False  # a whole class has the token
    config.Voila.log_level = "ERROR"
    for name in ("tornado.access", "tornado.general"):  # they warn of every page that is not found
        logging.getLogger(name).setLevel(logging.ERROR)
    script = plotly_js.script()
    address = f"voila/static/plotly.min.js?v={zlib.crc32(script):x}"
    config.VoilaConfiguration.resources = {"plotly_js": address}
    config.VoilaConfiguration.multi_kernel_manager_class = SpareKernels
    config.MappingKernelManager.update(hosting.culling(idle))
    with (
        tempfile.TemporaryDirectory(prefix="dpteach-") as scripts,
        _serving(ip, port, INDEX, token, browser),
    ):
        Path(scripts, "plotly.min.js").write_bytes(script)
        course = Course.instance(config=config, scripts=scripts)
        course.initialize([str(notebooks.folder())])
        course.token = token  # only now, since a voila.json that has just been read may name none
        course.start()


def jupyterlab(folder: Path, ip: str, port: int | None, token: str | None, browser: bool) -> None:
    from jupyterlab.labapp import LabApp

    # JupyterLab runs whatever it is sent, so it gets a token even on this computer.
    token = access.choose_token(ip, token) or secrets.token_hex(16)
    port = choose_port(ip, port)
    # These outrank the user's configuration files, and other processes cannot see them.
    arguments = [
        f"--IdentityProvider.token={token}",
        "--ServerApp.allow_remote_access=True",  # by a proxy's name; the token is still needed
        "--LabApp.default_url=/lab/tree/index.ipynb",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--ServerApp.ip={ip}",
        f"--ServerApp.port={port}",
        "--ServerApp.port_retries=0",
        "--ServerApp.log_level=WARN",
        "--no-browser",
        "--allow-root",
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=None",
        "--LabApp.expose_app_in_browser=True",  # so that a lab's Reconnect can run its cell
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with _serving(ip, port, "lab/tree/index.ipynb", token, browser):
        LabApp.initialize_server(arguments, config=_config()).start()
