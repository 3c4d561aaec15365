"""The course's part of a JupyterHub's configuration. Add your authenticator and spawner."""

from dpteach_widgets import hosting
from dpteach_widgets.command import notebooks

c = get_config()  # noqa: F821 - JupyterHub supplies it

# Everyone reads the one installed copy, and lands on the index page as a dashboard.
c.Spawner.notebook_dir = str(notebooks.folder())
c.Spawner.default_url = "/voila/render/index.ipynb"
c.Spawner.environment = {"JUPYTER_CONFIG_PATH": str(hosting.FOLDER)}
c.Spawner.args = [
    *(f"--MappingKernelManager.{name}={value}" for name, value in hosting.culling().items()),
    "--ServerApp.shutdown_no_activity_timeout=7200",
]
