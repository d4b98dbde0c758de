"""Starting JupyterLab on the course."""

import os
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

from ecgkit import settings
from ecgkit.errors import EcgkitError


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends a kernel's messages at once. TCP would hold them for 40 ms, and widgets would lag."""

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()


def split_arguments(arguments: list[str]) -> tuple[str | None, list[str]]:
    """Tell the folder from JupyterLab's flags and their values."""
    folders, flags = [], []
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if argument.startswith("-") or _takes_value(previous):
            flags.append(argument)
        else:
            folders.append(argument)
    if len(folders) > 1:
        raise EcgkitError(f"Give one folder, not {len(folders)}. Quote a name that has spaces.")
    return (folders[0] if folders else None), flags


def _takes_value(argument: str) -> bool:
    if not argument.startswith("-") or "=" in argument:
        return False
    from jupyter_server import serverapp
    from jupyterlab.labapp import LabApp

    return argument.lstrip("-") not in {*serverapp.flags, *LabApp.flags}


@contextmanager
def own_kernel() -> Iterator[dict[str, str]]:
    """Yield an environment in which the "python3" kernel is this Python, with these settings."""
    from ipykernel.kernelspec import write_kernel_spec

    environment = settings.portable_environment()
    with tempfile.TemporaryDirectory(prefix="ecgkit-") as jupyter_path:
        # First on the path, so that it wins over a "python3" kernel from another installation.
        write_kernel_spec(Path(jupyter_path, "kernels", "python3"))
        for name, first in ("JUPYTER_PATH", jupyter_path), ("PATH", sysconfig.get_path("scripts")):
            environment[name] = os.pathsep.join(filter(None, [first, environment.get(name)]))
        yield environment


def launch(root: Path, first_lesson: str, flags: list[str]) -> None:
    """Serve `root` until the user stops the server."""
    from jupyterlab.labapp import LabApp

    # Jupyter refuses an option that is given twice, so ours give way to the user's.
    given = {flag.partition("=")[0].rpartition(".")[2].lstrip("-") for flag in flags}
    defaults = []
    if not given & {"root_dir", "notebook_dir", "notebook-dir"}:
        defaults.append(f"--ServerApp.root_dir={root}")
        if "default_url" not in given:
            defaults.append(f"--LabApp.default_url=/lab/tree/{first_lesson}")
    if not given & {"allow-root", "allow_root"}:
        defaults.append("--allow-root")  # Containers often have no other user.
    if "kernel_websocket_connection_class" not in given:
        defaults.append(
            f"--ServerApp.kernel_websocket_connection_class={__name__}.PromptConnection"
        )
    with own_kernel() as environment:
        os.environ.update(environment)
        LabApp.launch_instance(argv=[*defaults, *flags])
