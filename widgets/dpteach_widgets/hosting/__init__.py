"""The configuration that `dpteach`, Binder and JupyterHub share."""

import asyncio
import os
import re
from pathlib import Path
from typing import Any

IDLE_MINUTES = 90
LOOKS = 6  # three seconds apart, for a page's connection to its kernel

# On JUPYTER_CONFIG_PATH, this folder makes any Jupyter server's Voilà run `configure`.
FOLDER = Path(__file__).with_name("jupyter")


def configure(config: Any) -> None:
    """Set Voilà up for the course, in a traitlets `Config`."""
    config.VoilaConfiguration.update(
        template="dpteach",
        extension_denylist=["jupyterlab-plotly"],  # labs bring their own; this adds 5 MB a page
        prelaunch_hook=_prepare,
    )


def encrypt(config: Any) -> None:
    """The messages to kernels. Older Jupyters lack the option, and newer ones refuse it if pyzmq
    was built without Curve."""
    import zmq
    from jupyter_client.manager import KernelManager

    if hasattr(KernelManager, "transport_encryption") and zmq.has("curve"):
        config.KernelManager.transport_encryption = "auto"


def use_this_python() -> None:
    """For kernels, even if the user has installed another under the same name."""
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")


def limit_threads(solvers: int | None = None) -> None:
    """For this process and the kernels that it starts, unless the environment says otherwise."""
    # The matrices here are small, and BLAS threads would only compete with the solvers' own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if solvers is not None:
        os.environ.setdefault("NUMBA_NUM_THREADS", str(solvers))


def culling(minutes: float = IDLE_MINUTES) -> dict[str, Any]:
    """Options of `MappingKernelManager` that end an unused kernel, even if its tab is open."""
    seconds = max(1, round(60 * minutes))
    interval = min(60, 1 + seconds // 10)
    return {"cull_idle_timeout": seconds, "cull_interval": interval, "cull_connected": True}


def _prepare(handler: Any, notebook: Any, cwd: str) -> None:
    from dpteach_widgets.hosting import light

    _end_kernel_with_page(handler, light.prepare(handler, notebook))


def _end_kernel_with_page(handler: Any, connects_at_once: bool) -> None:
    """Each view of a page starts a kernel. A page that has arrived whole ends its own when it is
    left (voila_template/leaving.js). For a visitor who leaves sooner, the server must.

    A visitor may also leave a page that has been sent whole, but is not yet read to its end. If
    the page `connects_at_once` to its kernel, a lasting lack of that connection gives it away.
    """
    from jupyter_core.utils import ensure_async
    from tornado.ioloop import IOLoop

    _ = handler.xsrf_token  # sets the cookie without which the page's request is refused
    write, finish, stream = handler.write, handler.finish, handler.request.connection.stream
    started: list[str] = []

    def note_kernel(chunk: Any) -> None:  # Voilà tells a hook nothing of the kernel
        if not started and isinstance(chunk, str):
            started.extend(re.findall(r'"kernelId": "([\w-]+)"', chunk)[:1])
        write(chunk)

    async def shut_down(kernel: str) -> None:
        if kernel in handler.kernel_manager:
            await ensure_async(handler.kernel_manager.shutdown_kernel(kernel))

    async def shut_down_if_left(kernel: str) -> None:
        manager = handler.kernel_manager
        for _ in range(LOOKS):
            await asyncio.sleep(3)
            if kernel not in manager or manager.kernel_model(kernel)["connections"]:
                return
        await shut_down(kernel)

    def finish_page(chunk: Any = None) -> Any:
        # Asked before the page is finished. After that, tornado itself closes the stream if the
        # request said "Connection: close", as those from nginx do.
        if started and stream.closed():
            IOLoop.current().add_callback(shut_down, started[0])
        elif started and connects_at_once:
            IOLoop.current().add_callback(shut_down_if_left, started[0])
        return finish(chunk)

    handler.write, handler.finish = note_kernel, finish_page
