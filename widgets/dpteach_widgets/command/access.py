"""Who may reach the course: this computer without a token, and others only with one."""

import ipaddress
import secrets
from typing import Any

from tornado import web
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule

from dpteach.errors import InputError

PROXY_HEADERS = (
    "Forwarded",
    "Via",
    "X-Forwarded-For",
    "X-Forwarded-Host",
    "X-Forwarded-Proto",
    "X-Real-IP",
    "X-Scheme",
)
REFUSAL = """\
This course was started without a token, so it serves only the computer that it runs on.
This request came through a proxy, or by another name than localhost.

To serve others, start it again with a token of your choice:

    dpteach --token SECRET

Then give them this address, with ?token=SECRET at its end.
"""


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def choose_token(ip: str, token: str | None) -> str:
    if is_loopback(ip):
        return token or ""
    if token is not None and not token.strip():
        raise InputError(f"Serving on {ip!r} needs a token. Give one, or leave it out to get one.")
    return token or secrets.token_hex(16)


class _FromElsewhere(Matcher):
    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        foreign = not is_loopback(request.host_name.strip("[]"))
        forwarded = any(header in request.headers for header in PROXY_HEADERS)
        # By default nginx adds no header, but an older one speaks what no browser does.
        plain_nginx = request.version == "HTTP/1.0"
        return {} if foreign or forwarded or plain_nginx else None


class _Refuse(web.RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(REFUSAL)


def only_this_computer() -> Rule:
    """To stand before all other routes of a server that has no token."""
    return Rule(_FromElsewhere(), _Refuse)
