"""Hatchling's hook for both packages: the wheel gets the library, and the sdist its Rust source."""

import json
import os
import re
import shutil
import struct
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# An sdist has a small Cargo workspace in this folder.
SDIST_WORKSPACE = "rust"
# Only the tests use the oracle, but Cargo reads the manifest of every local dependency.
SDIST_CRATES = ["ulev-sqlite", "ulev-core", "ulev-repair", "oracle"]
CRATE_CONTENTS = ["Cargo.toml", "build", "src", "tests", "examples"]

# The numbers by which each file format names a processor, with the names that wheels use.
ELF_MACHINES = {62: "x86_64", 183: "aarch64"}
MACH_O_CPUS = {0x01000007: "x86_64", 0x0100000C: "arm64"}
PE_MACHINES = {0x014C: "win32", 0x8664: "win_amd64", 0xAA64: "win_arm64"}


def build_library(crate: Path) -> Path:
    """Build the extension, and return the path of the shared library.

    If ULEV_ZIG_TARGET is set, cargo-zigbuild links for that target, which can name an older glibc
    than this machine has: x86_64-unknown-linux-gnu.2.17.
    """
    if shutil.which("cargo") is None:
        raise RuntimeError("building ulev-sqlite needs Rust, and cargo is not on the PATH")
    zig_target = os.environ.get("ULEV_ZIG_TARGET")
    build = ["zigbuild", "--target", zig_target] if zig_target else ["build"]
    command = ["cargo", *build, "--release", "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=crate, stdout=subprocess.PIPE, check=True).stdout
    return next(
        path
        for message in map(json.loads, output.splitlines())
        if message.get("target", {}).get("name") == "ulev_sqlite"
        for path in map(Path, message["filenames"])
        if path.suffix in {".so", ".dylib", ".dll"}
    )


def oldest_macos(library: bytes) -> tuple[int, int]:
    """Return the oldest macOS that a 64-bit Mach-O library says it runs on."""
    # Where the version is in the load commands LC_VERSION_MIN_MACOSX and LC_BUILD_VERSION.
    version_offsets = {0x24: 8, 0x32: 12}
    (command_count,) = struct.unpack_from("<I", library, 16)
    position = 32  # The load commands follow the header.
    for _ in range(command_count):
        kind, size = struct.unpack_from("<II", library, position)
        if kind in version_offsets:
            _, minor, major = struct.unpack_from("<BBH", library, position + version_offsets[kind])
            return major, minor
        position += size
    raise ValueError("the library does not say which version of macOS it needs")


def platform_tag(library: bytes, python_platform: str) -> str:
    """Return the platform tag of a wheel that holds this library.

    The tag comes from the library's header, because Python's own platform can claim more. For
    example, a universal2 Python runs on two processors, and Cargo builds for one. A Linux tag is
    never a manylinux one, since only auditwheel can vouch for that.
    """
    if library.startswith(b"\xcf\xfa\xed\xfe"):
        (cpu,) = struct.unpack_from("<I", library, 4)
        major, minor = oldest_macos(library)
        if major >= 11 and minor > 0:
            # From macOS 11 on, installers accept only whole versions.
            major, minor = major + 1, 0
        return f"macosx_{major}_{minor}_{MACH_O_CPUS[cpu]}"
    if library.startswith(b"MZ"):
        # The DOS header points to a signature of four bytes, and the machine follows that.
        (signature,) = struct.unpack_from("<I", library, 0x3C)
        (machine,) = struct.unpack_from("<H", library, signature + 4)
        return PE_MACHINES[machine]
    if not library.startswith(b"\x7fELF"):
        raise ValueError("the library is not an ELF, PE or 64-bit Mach-O file")
    (machine,) = struct.unpack_from("<H", library, 18)
    if python_platform.startswith("linux") and machine in ELF_MACHINES:
        return f"linux_{ELF_MACHINES[machine]}"
    return re.sub(r"[-.]", "_", python_platform).lower()


def with_members(manifest: str, members: list[str]) -> str:
    """Return the manifest of a workspace with another list of members."""
    return re.sub(r"(?m)^members = \[[^]]*]", f"members = {json.dumps(members)}", manifest)


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        in_sdist = (root / SDIST_WORKSPACE).is_dir()
        workspace = root / SDIST_WORKSPACE if in_sdist else root.parent
        if self.target_name == "sdist":
            self.add_source(workspace, build_data["force_include"])
            return
        library = build_library(workspace / "ulev-sqlite")
        build_data["force_include"][str(library)] = f"ulev_sqlite/ulev{library.suffix}"
        # SQLite loads the library, so one wheel serves every Python on a platform.
        platform = platform_tag(library.read_bytes(), sysconfig.get_platform())
        build_data.update(tag=f"py3-none-{platform}", pure_python=False)

    def add_source(self, workspace: Path, included: dict[str, str]) -> None:
        # The licences are links to the root of the repository, which would dangle in an sdist.
        for link in [source for source in included if Path(source).is_symlink()]:
            included[str(Path(link).resolve())] = included.pop(link)
        parts = ["Cargo.lock"]
        parts += [f"{crate}/{part}" for crate in SDIST_CRATES for part in CRATE_CONTENTS]
        for part in parts:
            if (workspace / part).exists():
                included[str(workspace / part)] = f"{SDIST_WORKSPACE}/{part}"
        # The hook keeps this folder alive until Hatchling has written the archive.
        self.scratch = tempfile.TemporaryDirectory()
        manifest = Path(self.scratch.name, "Cargo.toml")
        original = (workspace / "Cargo.toml").read_text(encoding="utf-8")
        manifest.write_text(with_members(original, SDIST_CRATES), encoding="utf-8")
        included[str(manifest)] = f"{SDIST_WORKSPACE}/Cargo.toml"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.target_name == "sdist":
            self.scratch.cleanup()
