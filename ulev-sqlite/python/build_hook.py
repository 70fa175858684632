"""Builds the extension with Cargo, and puts it in the wheel."""

import json
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def build_library(crate: Path) -> Path:
    if shutil.which("cargo") is None:
        raise RuntimeError("building ulev-sqlite needs Rust, and cargo is not on the PATH")
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=crate, stdout=subprocess.PIPE, check=True).stdout
    return next(
        path
        for message in map(json.loads, output.splitlines())
        if message.get("target", {}).get("name") == "ulev_sqlite"
        for path in map(Path, message["filenames"])
        if path.suffix in {".so", ".dylib", ".dll"}
    )


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = build_library(Path(self.root))
        build_data["force_include"][str(library)] = f"ulev_sqlite/ulev{library.suffix}"
        # SQLite loads the library, so one wheel serves every Python on a platform.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(tag=f"py3-none-{platform}", pure_python=False)
