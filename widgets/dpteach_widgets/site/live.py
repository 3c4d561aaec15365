"""Where "Run this live" leads."""

import re
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from dpteach.errors import InputError

DPTEACH_PORTS = range(8866, 8966)  # those that the command chooses from


def _folder_of(page: str) -> str:
    return page[: page.rfind("/") + 1]


def address(url: str) -> dict[str, Any]:
    """`start`, to which a page adds NAME.ipynb?QUERY, which it must first `encode` for Binder."""
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError as error:
        raise InputError(f"--live is {url!r}, which is no address: {error}.") from None
    fields = dict(parse_qsl(parts.query))
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise InputError(f"--live is {url!r}, but it must start with https:// or http://.")
    if "token" in fields or parts.password:
        raise InputError(
            "--live holds a token or a password, which every visitor would see. Leave it out."
        )
    server, path = f"{parts.scheme}://{parts.netloc}", parts.path.rstrip("/")
    if "/v2/" in path:
        folder = _folder_of(fields.pop("urlpath", "voila/render/notebooks/"))
        query = urlencode(fields | {"urlpath": folder}, quote_via=quote)
        return {"start": f"{server}{path}?{query}", "encode": True}
    if path.endswith(".ipynb"):
        return {"start": server + _folder_of(path), "encode": False}
    if dashboards := re.fullmatch(r"(.*/voila)(?:/(?:render|tree)(/.*)?)?", path):
        base, folder = dashboards.groups("")
        return {"start": f"{server}{base}/render{folder}/", "encode": False}
    if "/lab/tree/" in f"{path}/":
        return {"start": f"{server}{path}/", "encode": False}
    if port in DPTEACH_PORTS and not path:
        return {"start": f"{server}/voila/render/", "encode": False}
    hub = f"{path}/".partition("/hub/")[0].rstrip("/")
    return {"start": f"{server}{hub}/hub/user-redirect/voila/render/", "encode": False}
