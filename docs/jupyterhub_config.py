"""The course's part of a JupyterHub's configuration. Add your authenticator and spawner."""

from dpteach_widgets.command import notebooks

c = get_config()  # noqa: F821 - JupyterHub supplies it

# Everyone reads the one installed copy, and lands on the index page as a dashboard.
c.Spawner.notebook_dir = str(notebooks.folder())
c.Spawner.default_url = "/voila/render/index.ipynb"
c.Spawner.environment = {"NUMBA_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"}
c.Spawner.args = [
    "--VoilaConfiguration.extension_denylist=['jupyterlab-plotly']",
    # Each open dashboard is a kernel. End those unused for 90 minutes, even if their tab is open.
    "--MappingKernelManager.cull_idle_timeout=5400",
    "--MappingKernelManager.cull_connected=True",
    "--ServerApp.shutdown_no_activity_timeout=7200",
]
