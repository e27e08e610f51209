"""What pip calls to build a wheel (PEP 517): the package, with libibisim inside it.

The library is built by scripts/build, which finds the toolchain as it does for everything else. So this needs nothing
from a registry. With the setting library=PATH, one that is already built is taken instead.
"""
import base64
import hashlib
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "cmake", "docs", "examples", "include",
           "packaging", "python", "scripts", "src"]
# ctypes has no need of one version of Python.
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
Settings = Mapping[str, str] | None


def _version() -> str:
    return str(re.findall(r"project\(ibisim VERSION (\S+)", (PROJECT / "CMakeLists.txt").read_text("utf-8"))[0])


def _metadata() -> bytes:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = ["Metadata-Version: 2.4", f"Name: {project['name']}", f"Version: {_version()}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}",
             "Description-Content-Type: text/markdown", "License-File: LICENSE",
             *(f"Requires-Dist: {needed}" for needed in project["dependencies"])]
    for extra, packages in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {name}; extra == "{extra}"' for name in packages)]
    return "\n".join([*lines, "", (PROJECT / project["readme"]).read_text("utf-8")]).encode()


def _build_library(folder: Path) -> Path:
    if subprocess.call([PROJECT / "scripts/build", folder, "libibisim", "-DIBISIM_TESTS=OFF"]) != 0:
        raise SystemExit("libibisim could not be built. It needs GCC 16, CMake 4.4, and the libraries that "
                         "`scripts/install-packages build` installs: see docs/library.md.")
    return folder / "libibisim.so"


def _stripped_library(settings: Settings) -> bytes:
    given = (settings or {}).get("library")
    with tempfile.TemporaryDirectory(prefix="ibisim-") as folder:
        library = given or _build_library(Path(folder, "build"))
        subprocess.check_call(["strip", "-o", Path(folder, "stripped"), library])
        return Path(folder, "stripped").read_bytes()


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """So that pip can refuse a wrong Python, or miss NumPy, before the long build."""
    folder = Path(metadata_directory, f"ibisim-{_version()}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_bytes(_metadata())
    return folder.name


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    package, about = PROJECT / "python/ibisim", f"ibisim-{_version()}.dist-info"
    files = {f"ibisim/{path.name}": path.read_bytes() for path in [*sorted(package.glob("*.py")), package / "py.typed"]}
    files["ibisim/libibisim.so"] = _stripped_library(config_settings)
    files[f"{about}/METADATA"] = _metadata()
    files[f"{about}/licenses/LICENSE"] = (PROJECT / "LICENSE").read_bytes()
    files[f"{about}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: ibisim\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()
    files[f"{about}/RECORD"] = ("".join(map(_record_line, files, files.values())) + f"{about}/RECORD,,\n").encode()
    name = f"ibisim-{_version()}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16  # a plain file that all may read
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    top = f"ibisim-{_version()}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive, tempfile.TemporaryDirectory() as work:
        Path(work, "PKG-INFO").write_bytes(_metadata())
        for path in [Path(work, "PKG-INFO"), *(PROJECT / source for source in SOURCES)]:
            archive.add(path, f"{top}/{path.name}", filter=lambda entry: None if "__pycache__" in entry.name else entry)
    return f"{top}.tar.gz"
