"""Voilà serves the pictures in a server's folder to anyone. This asks for the token first.

It is a Jupyter server extension, which installing dpteach turns on, as it does Voilà's. Jupyter
loads them in alphabetical order, so our route comes first.
"""

import os
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.utils import url_path_join
from tornado import web
from traitlets.config import Config
from voila.configuration import VoilaConfiguration
from voila.server_extension import load_config_file
from voila.static_file_handler import AllowListFileHandler
from voila.utils import get_server_root_dir


class _Files(JupyterHandler, AllowListFileHandler):
    @web.authenticated
    async def get(self, path: str, include_body: bool = True) -> None:
        await AllowListFileHandler.get(self, path, include_body)

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "private, no-cache")  # or a proxy might pass it on


def route(base_url: str, folder: str, configuration: Any) -> tuple[str, type, dict[str, Any]]:
    """A rule for tornado, with the lists of allowed files in Voilà's `configuration`."""
    options = {
        "path": folder,
        "allowlist": configuration.file_allowlist,
        "denylist": configuration.file_denylist,
    }
    return url_path_join(base_url, "/voila/files/(.*)"), _Files, options


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    configuration = VoilaConfiguration(parent=server)
    configuration.update_config(load_config_file() or Config())
    folder = os.path.expanduser(get_server_root_dir(server.web_app.settings))
    server.web_app.add_handlers(".*$", [route(server.base_url, folder, configuration)])
