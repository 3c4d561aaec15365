"""A kernel manager that has the next page's kernel started and warmed up before the page asks.

Voilà's own pool runs each notebook ahead of time, which would take a kernel for every lesson.
This spare has run none, so it can serve any.
"""

import asyncio
import json
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import to_api_path
from tornado.ioloop import IOLoop

import dpteach
import dpteach_widgets

PAUSE = 4  # seconds before the next spare starts, in which the page that took the last one opens
PATIENCE = 15  # seconds for which a page waits for a spare to answer
WARM_UP = "__import__('importlib').import_module('dpteach_widgets.command.warm_up')"


def _edited_since(moment: float) -> bool:
    """In a checkout, a reload should show an edit, and not what the spare has imported."""
    folders = (Path(package.__path__[0]) for package in (dpteach, dpteach_widgets))
    for folder, inner, names in (entry for top in folders for entry in os.walk(top)):
        inner[:] = set(inner) - {"__pycache__"}
        if any(moment < os.lstat(Path(folder, name)).st_mtime <= time.time() for name in names):
            return True
    return False


class SpareKernels(AsyncMappingKernelManager):
    """Keeps one spare. A page that finds none, or that needs another kind, starts its own."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._spare: tuple[str, Any] | None = None  # its id, and a client that talks to it
        self._since = 0.0
        # No loop runs yet. tornado makes the one that Voilà will start.
        loop = IOLoop.current().asyncio_loop  # type: ignore[attr-defined]
        self._refilling = loop.create_task(self._refill(0))

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        environment = options.get("env", {})
        usual = (options.get("kernel_name"), options.get("path")) == (self.default_kernel_name, "")
        # The index needs little, and whoever reads it is about to open a lesson.
        if not usual or environment.get("SCRIPT_NAME", "").endswith("/index.ipynb"):
            return await super().start_kernel(**options)
        taken = await self._take(environment)
        if self._refilling.done():
            self._refilling = asyncio.create_task(self._refill(PAUSE))
        return taken or await super().start_kernel(**options)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if not (self._spare and self._spare[0] == kernel_id):
            await super().cull_kernel_if_idle(kernel_id)

    async def _refill(self, pause: float) -> None:
        await asyncio.sleep(pause)
        self._since = time.time()
        kernel = await super().start_kernel(path=to_api_path(""), env=dict(os.environ))
        client = self.get_kernel(kernel).client()
        client.execute(f"{WARM_UP}.begin()", silent=True)
        self._spare = kernel, client

    async def _take(self, environment: dict[str, str]) -> str | None:
        if self._spare is None:
            return None
        (kernel, client), self._spare = self._spare, None
        request = {name: text for name, text in environment.items() if os.environ.get(name) != text}
        ready = False
        if kernel in self and not _edited_since(self._since):
            with suppress(TimeoutError):
                code = f"{WARM_UP}.end({json.dumps(request)!r})"
                reply = await client.execute(code, silent=True, reply=True, timeout=PATIENCE)
                ready = reply["content"]["status"] == "ok"
        client.stop_channels()
        if not ready and kernel in self:
            await self.shutdown_kernel(kernel, now=True)
        return kernel if ready else None
