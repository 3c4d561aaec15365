"""A real nginx on loopback, configured as docs/hosting.md says."""

import re
import shutil
import socket
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from dpteach_widgets.command.serve import choose_port
from tests.browser.pages import eventually, process

CHECKOUT = Path(__file__).parents[2]
NEWEST = CHECKOUT / ".venv-newest" / "bin"
BUFFERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def _documented(port, target):
    """Without TLS, and with our ports."""
    manual = (CHECKOUT / "docs" / "hosting.md").read_text(encoding="utf-8")
    snippet = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    snippet = re.sub(r"ssl_certificate.*", "", snippet)
    return snippet.replace("443 ssl", f"127.0.0.1:{port}").replace(":8866;", f":{target};")


@contextmanager
def nginx(folder, address):
    """Gives the `address` of a server of ours, as it is by way of the proxy."""
    program = shutil.which("nginx", path=NEWEST) or shutil.which("nginx")
    assert program, (
        "This test needs nginx. Install micromamba and run `make hosts`, "
        "or put nginx on PATH (Debian: `apt-get install nginx`, which puts it in /usr/sbin)."
    )
    port, target = choose_port("127.0.0.1", 0), urlsplit(address).port
    buffers = "".join(f'{name}_temp_path "{folder}/{name}";' for name in BUFFERS)
    (folder / "nginx.conf").write_text(
        f"""daemon off; master_process off; pid "{folder}/nginx.pid"; events {{}}
        user {folder.owner()} {folder.group()};
        http {{ access_log off; {buffers} {_documented(port, target)} }}"""
    )

    def answers():
        assert proxy.poll() is None, "".join(iter(proxy.lines.get, None))
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with process([program, "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"]) as proxy:
        assert eventually(answers)
        yield address.replace(f":{target}", f":{port}", 1)
