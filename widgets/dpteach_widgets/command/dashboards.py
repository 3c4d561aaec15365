"""Voilà's server, with the course's routes."""

from typing import Any

from jupyter_server import DEFAULT_STATIC_FILES_PATH
from tornado.web import RedirectHandler
from traitlets import Unicode
from voila.app import Voila

from dpteach_widgets.command import access
from dpteach_widgets.hosting import files

INDEX = "voila/render/index.ipynb"


class Course(Voila):
    """Its settings come from `serve.dashboards`."""

    scripts = Unicode(help="A folder to serve among the static files.")

    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.static_paths.append(self.scripts)

    def init_settings(self) -> dict[str, Any]:
        # Jupyter's error page fails without these. A tab left open over a restart gets that page
        # each time that it asks for its old kernel.
        static = {
            "static_path": DEFAULT_STATIC_FILES_PATH,
            "static_url_prefix": f"{self.base_url}static/",
        }
        return super().init_settings() | static

    def init_handlers(self) -> list[Any]:
        """The first route that matches is taken."""
        guards = [] if self.token else [access.only_this_computer()]
        to_index = {"url": self.base_url + INDEX, "permanent": False}  # it keeps ?token=
        return [
            *guards,
            (self.server_url, RedirectHandler, to_index),
            files.route(self.server_url, self.root_dir, self.voila_configuration),
            *super().init_handlers(),
        ]
