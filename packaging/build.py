"""Builds the packages of this platform into the folder dist of the current directory.

  sqlite   the Python package ulev-sqlite: an sdist, and a wheel that is built from it
  python   the Python package ulev: an sdist, and a wheel that is built from it
  npm      the npm package ulev-sqlite, with the library of each ulev-sqlite wheel in dist
  js       the npm package ulev, in WebAssembly

It needs Python 3.11, Rust and a C compiler, and npm for the last two packages. It installs its
other tools in target/packages. On Linux, Zig links the wheels so that they run with glibc 2.17.
"""

import argparse
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Cargo builds here too, so that a package's build never replaces the checkout's release build.
WORK = ROOT / "target" / "packages"
TOOLS = WORK / "tools" / ("Scripts" if sys.platform == "win32" else "bin")

# This is the oldest glibc that Rust's standard library supports.
GLIBC = "2.17"
MANYLINUX = f"manylinux_{GLIBC.replace('.', '_')}"

# The platform tags of wheels, each with Node's `process.platform` and `process.arch`.
NODE_PLATFORMS = {
    r"manylinux.*_x86_64": "linux-x64",
    r"manylinux.*_aarch64": "linux-arm64",
    r"macosx_.*_x86_64": "darwin-x64",
    r"macosx_.*_arm64": "darwin-arm64",
    r"win_amd64": "win32-x64",
    r"win_arm64": "win32-arm64",
}

# The labels that a version may have after its hyphen, each with its normal form in PEP 440.
VERSION_LABELS = {
    **dict.fromkeys(["a", "alpha"], "a"),
    **dict.fromkeys(["b", "beta"], "b"),
    **dict.fromkeys(["rc", "c", "pre", "preview"], "rc"),
    **dict.fromkeys(["post", "rev", "r", ""], ".post"),
    "dev": ".dev",
}

JS = ROOT / "ulev-js"
WASM = "wasm32-unknown-unknown"
# Node 20 and the browsers of 2023 have these vector instructions. The profile optimizes for size,
# and with this threshold small functions are still inlined. A higher one makes searches a little
# faster, but takes the download over 500 KB.
WASM_FLAGS = "-C target-feature=+simd128 -C llvm-args=-inline-threshold=30"
# conda-forge's Rust, for a machine on which rustup cannot add the target.
CONDA_RUST = WORK / "rust"
CONDA_RUST_VERSION = "1.96.0"


def run(program: str, *arguments: str | Path, **variables: str) -> None:
    """Run a program, with the installed tools first on the PATH and more environment variables."""
    path = f"{TOOLS}{os.pathsep}{os.environ['PATH']}"
    executable = shutil.which(program, path=path)
    if executable is None:
        sys.exit(f"error: this package needs {program}, which is not on the PATH")
    environment = {**os.environ, "PATH": path, "CARGO_TARGET_DIR": str(WORK), **variables}
    if subprocess.run([executable, *arguments], env=environment, check=False).returncode != 0:
        sys.exit(f"error: this command failed: {program} {' '.join(map(str, arguments))}")


def install_tools() -> None:
    if shutil.which("pip", path=TOOLS) is None:
        venv.create(TOOLS.parent, clear=True, with_pip=True)
    options = ["--quiet", "--disable-pip-version-check", "--no-compile"]
    run("pip", "install", *options, "--requirement", ROOT / "packaging" / "requirements.txt")


def build_from_sdist(project: str, dist: Path, scratch: Path, **variables: str) -> Path:
    """Put a project's sdist in `dist`, build a wheel from it in `scratch`, and return the wheel."""
    build = ["-m", "build", "--no-isolation", "--quiet", "--outdir", str(scratch)]
    run("python", *build, "--sdist", ROOT / project)
    (sdist,) = scratch.glob("*.tar.gz")
    # The files of an sdist all have one fixed date, so Cargo would take an earlier build of other
    # code for up to date. Writing them anew gives them the present time.
    with tarfile.open(sdist) as archive:
        for member in archive:
            if (content := archive.extractfile(member)) is not None:
                (scratch / member.name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / member.name).write_bytes(content.read())
    run("python", *build, "--wheel", scratch / sdist.name.removesuffix(".tar.gz"), **variables)
    shutil.copy(sdist, dist)
    (wheel,) = scratch.glob("*.whl")
    return wheel


def build_sqlite(dist: Path, scratch: Path) -> None:
    if sys.platform == "linux":
        target = f"{platform.machine()}-unknown-linux-gnu.{GLIBC}"
        wheel = build_from_sdist("ulev-sqlite", dist, scratch, ULEV_ZIG_TARGET=target)
        # auditwheel gives the wheel this tag only if the library's symbols allow it.
        tag = ["--plat", f"{MANYLINUX}_{platform.machine()}", "--only-plat"]
        run("auditwheel", "repair", *tag, "--patcher", "none", "--wheel-dir", dist, wheel)
    elif sys.platform == "win32":
        # Python comes with the DLL of the C runtime, but Node and the sqlite3 shell do not.
        static = "-C target-feature=+crt-static"
        shutil.copy(build_from_sdist("ulev-sqlite", dist, scratch, RUSTFLAGS=static), dist)
    else:
        shutil.copy(build_from_sdist("ulev-sqlite", dist, scratch), dist)


def build_python(dist: Path, scratch: Path) -> None:
    # maturin checks the library's symbols against the tag by itself.
    options = f"--zig --compatibility {MANYLINUX}" if sys.platform == "linux" else ""
    shutil.copy(build_from_sdist("ulev-python", dist, scratch, MATURIN_PEP517_ARGS=options), dist)


def node_platform(wheel_name: str) -> str:
    """Return Node's name for the platform of a wheel."""
    tag = wheel_name.removesuffix(".whl").rpartition("-")[2]
    for pattern, name in NODE_PLATFORMS.items():
        if re.fullmatch(pattern, tag):
            return name
    sys.exit(f"error: the npm package has no place for the library of {wheel_name}")


def python_version(version: str) -> str:
    """Return a Cargo version as a wheel's name spells it: 0.2.0-rc.1 is 0.2.0rc1."""
    public, plus, build = version.lower().partition("+")
    release, _, suffix = public.partition("-")
    for label, number in re.findall(r"(?=\w)([a-z]*)[.-]?(\d*)", suffix):
        if label not in VERSION_LABELS:
            sys.exit(f"error: a Python package cannot have the version {version}")
        release += f"{VERSION_LABELS[label]}{int(number or 0)}"
    parts = [str(int(part)) if part.isdigit() else part for part in re.split(r"[.-]", build)]
    return release + plus + ".".join(parts)


def workspace_version() -> str:
    workspace = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))["workspace"]
    return str(workspace["package"]["version"])


def pack_for_npm(package: Path, dist: Path) -> None:
    """Pack a copy of a package's folder, with the licences and the version of the workspace."""
    for licence in ROOT.glob("LICENSE-*"):
        shutil.copy(licence, package)
    manifest = json.loads((package / "package.json").read_bytes())
    for key in ("devDependencies", "prettier", "scripts"):
        manifest.pop(key, None)
    manifest["version"] = workspace_version()
    (package / "package.json").write_text(json.dumps(manifest, indent=2))
    run("npm", "pack", "--loglevel=warn", "--pack-destination", dist, package)


def build_npm(dist: Path, scratch: Path) -> None:
    version = workspace_version()
    wheels = sorted(dist.glob(f"ulev_sqlite-{python_version(version)}-*.whl"))
    if not wheels:
        sys.exit(f"error: {dist} has no wheel of ulev-sqlite {version}; build `sqlite` first")

    package = shutil.copytree(ROOT / "ulev-sqlite" / "npm", scratch / "package")
    for wheel in wheels:
        folder = package / "lib" / node_platform(wheel.name)
        if folder.exists():
            sys.exit(f"error: {dist} has two wheels for {folder.name}; remove one")
        folder.mkdir(parents=True)
        with zipfile.ZipFile(wheel) as archive:
            (library,) = (name for name in archive.namelist() if "/ulev." in name)
            (folder / Path(library).name).write_bytes(archive.read(library))
    pack_for_npm(package, dist)


def output_of(*command: str) -> str | None:
    """Return what a command prints, or None if it is not installed or fails."""
    if shutil.which(command[0]) is None:
        return None
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    return result.stdout.strip() if result.returncode == 0 else None


def install_wasm_target() -> None:
    """See to it that the cargo on the PATH can build WebAssembly."""
    libraries = output_of("rustc", "--print", "target-libdir", "--target", WASM)
    if libraries is not None and Path(libraries).is_dir():
        return
    if not (CONDA_RUST / "lib" / "rustlib" / WASM).is_dir():
        if output_of("rustup", "target", "add", WASM) is not None:
            return
        if shutil.which("micromamba") is None:
            sys.exit(f"error: this needs Rust's target {WASM}, and rustup could not add it")
        packages = [f"{name}={CONDA_RUST_VERSION}" for name in ("rust", f"rust-std-{WASM}")]
        run("micromamba", "create", "-q", "-y", "-p", CONDA_RUST, "-c", "conda-forge", *packages)
    os.environ["PATH"] = f"{CONDA_RUST / 'bin'}{os.pathsep}{os.environ['PATH']}"


def build_wasm() -> None:
    """Compile the module of the npm package ulev, with its bindings, into ulev-js/wasm."""
    install_wasm_target()
    common = ["--locked", "--quiet", "--manifest-path", str(ROOT / "Cargo.toml")]
    module = ["--package", "ulev-js", "--target", WASM, "--profile", "wasm"]
    run("cargo", "build", *common, *module, RUSTFLAGS=WASM_FLAGS)
    tool = ["--package", "ulev-bindgen", "--features", "tool"]
    run("cargo", "run", *common, *tool, WORK / WASM / "wasm" / "ulev_js.wasm", JS / "wasm")


def build_js(dist: Path, scratch: Path) -> None:
    build_wasm()
    package = scratch / "package"
    for folder in ("lib", "wasm"):
        shutil.copytree(JS / folder, package / folder)
    for name in ("package.json", "README.md"):
        shutil.copy(JS / name, package)
    # The types are written in the comments of the source.
    version = json.loads((JS / "package.json").read_bytes())["devDependencies"]["typescript"]
    tsc = ["exec", "--yes", "--loglevel=warn", f"--package=typescript@{version}", "--", "tsc"]
    options = ["--allowJs", "--declaration", "--emitDeclarationOnly", "--module", "nodenext"]
    run("npm", *tsc, *options, "--noCheck", package / "lib" / "index.js")
    pack_for_npm(package, dist)


def main() -> None:
    builders = {"sqlite": build_sqlite, "python": build_python, "npm": build_npm, "js": build_js}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("packages", nargs="*", help="the packages to build (default: all)")
    wanted = set(parser.parse_args().packages or builders)
    if unknown := wanted - builders.keys():
        parser.error(f"there is no package {min(unknown)}; choose from {', '.join(builders)}")

    if wanted & {"sqlite", "python"}:
        install_tools()
    dist = Path("dist").resolve()
    dist.mkdir(exist_ok=True)
    for name, build in builders.items():
        if name in wanted:
            with tempfile.TemporaryDirectory() as scratch:
                build(dist, Path(scratch))


if __name__ == "__main__":
    main()
