"""The platform tags of wheels, for libraries of which only the header exists."""

import runpy
import struct
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]
platform_tag = runpy.run_path(str(ROOT / "ulev-sqlite/python/build_hook.py"))["platform_tag"]
node_platform = runpy.run_path(str(ROOT / "packaging/build.py"))["node_platform"]

INTEL, APPLE = 0x01000007, 0x0100000C
UNIVERSAL_PYTHON = "macosx-10.9-universal2"
UUID_COMMAND = struct.pack("<II16x", 0x1B, 24)


def mach_o(cpu: int, *commands: bytes) -> bytes:
    body = b"".join(commands)
    return struct.pack("<8I", 0xFEEDFACF, cpu, 0, 6, len(commands), len(body), 0, 0) + body


def build_version(major: int, minor: int) -> bytes:
    """LC_BUILD_VERSION, with the SDK of macOS 15."""
    return struct.pack("<6I", 0x32, 24, 1, major << 16 | minor << 8, 15 << 16, 0)


def version_min(major: int, minor: int) -> bytes:
    """LC_VERSION_MIN_MACOSX, which linkers write for a macOS before 10.14."""
    return struct.pack("<4I", 0x24, 16, major << 16 | minor << 8, 15 << 16)


def elf(machine: int) -> bytes:
    return b"\x7fELF\x02\x01\x01" + struct.pack("<9xHH", 3, machine)


def pe(machine: int) -> bytes:
    return b"MZ" + struct.pack("<58xI56x", 120) + b"PE\0\0" + struct.pack("<H", machine)


class WheelTags(unittest.TestCase):
    def test_the_tag_names_what_was_built_and_not_what_python_runs_on(self) -> None:
        for library, python, tag in [
            (mach_o(APPLE, build_version(11, 0)), UNIVERSAL_PYTHON, "macosx_11_0_arm64"),
            (mach_o(INTEL, version_min(10, 12)), UNIVERSAL_PYTHON, "macosx_10_12_x86_64"),
            (mach_o(INTEL, build_version(10, 15)), "macosx-14.0-arm64", "macosx_10_15_x86_64"),
            (elf(62), "linux-x86_64", "linux_x86_64"),
            (elf(183), "linux-x86_64", "linux_aarch64"),
            (pe(0x8664), "win32", "win_amd64"),
            (pe(0xAA64), "win-amd64", "win_arm64"),
        ]:
            with self.subTest(tag):
                self.assertEqual(platform_tag(library, python), tag)

    def test_a_minor_version_of_a_recent_macos_is_rounded_up(self) -> None:
        library = mach_o(APPLE, UUID_COMMAND, build_version(12, 3))
        self.assertEqual(platform_tag(library, UNIVERSAL_PYTHON), "macosx_13_0_arm64")

    def test_other_systems_take_the_platform_of_python(self) -> None:
        self.assertEqual(platform_tag(elf(243), "linux-riscv64"), "linux_riscv64")
        tag = platform_tag(elf(62), "freebsd-14.1-RELEASE-amd64")
        self.assertEqual(tag, "freebsd_14_1_release_amd64")

    def test_nothing_is_guessed(self) -> None:
        with self.assertRaisesRegex(ValueError, "which version of macOS"):
            platform_tag(mach_o(APPLE, UUID_COMMAND), UNIVERSAL_PYTHON)
        with self.assertRaisesRegex(ValueError, "not an ELF"):
            platform_tag(b"\xca\xfe\xba\xbe", UNIVERSAL_PYTHON)


class NodePlatforms(unittest.TestCase):
    def test_each_wheel_of_the_workflow_has_a_place(self) -> None:
        for tag, name in [
            ("manylinux2014_x86_64.manylinux_2_17_x86_64", "linux-x64"),
            ("manylinux2014_aarch64.manylinux_2_17_aarch64", "linux-arm64"),
            ("macosx_10_12_x86_64", "darwin-x64"),
            ("macosx_11_0_arm64", "darwin-arm64"),
            ("win_amd64", "win32-x64"),
        ]:
            self.assertEqual(node_platform(f"ulev_sqlite-1.0.0-py3-none-{tag}.whl"), name)

    def test_a_library_that_may_run_on_one_machine_only_is_refused(self) -> None:
        with self.assertRaisesRegex(SystemExit, "no place"):
            node_platform("ulev_sqlite-1.0.0-py3-none-linux_x86_64.whl")
