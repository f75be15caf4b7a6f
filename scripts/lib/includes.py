#!/usr/bin/python3
"""Checks what each CMake target includes against what it declares, and the layers of the source."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

TOPS = ("api", "bench", "common", "coordinator", "examples", "node", "tests")
MAY_USE = {
    "common": {"common"},
    "node": {"common", "node"},
    "coordinator": {"common", "coordinator"},
}

# How a header's name starts, and the libraries of which a target must declare one. The first wins.
LIBRARIES = {
    "boost/": "Boost::headers",
    "CLI/": "CLI11::CLI11",
    "Eigen/": "Eigen3::Eigen",
    "Spectra/": "Spectra::Spectra",
    "absl/log/": "protobuf::libprotobuf",  # The releases that log there link it.
    "absl/hash/": "absl::hash",
    "absl/synchronization/": "absl::synchronization",
    "absl/time/": "absl::time",
    "camd.h": "SuiteSparse::CAMD",
    "fast_float/": "FastFloat::fast_float",
    "fmt/": "fmt::fmt",
    "(gmock|gtest)/": "treesolve_test",  # That function links both.
    "google/protobuf/": "protobuf::libprotobuf",
    "grpc(pp)?/": "gRPC::grpc++",
    "httplib.h": "PkgConfig::httplib",
    "metis.h": "METIS::METIS",
    "(mosquitto|mqtt_protocol).h": "mosquitto::mosquitto",
    "nlohmann/": "nlohmann_json::nlohmann_json",
    "openssl/": "OpenSSL::SSL",
    "prometheus/": "PkgConfig::prometheus",
    "spdlog/": "spdlog::spdlog",
    "systemd/": "systemd::systemd",
    r"toml\+\+/": "toml::toml",
    "treesolve/v1/coordinator": "treesolve_coordinator_proto",
    "treesolve/v1/node": "treesolve_proto",
    "treesolve/v1/state": "treesolve_state_proto",
    "treesolve/node.h": "treesolve::node",
    "treesolve/solve.h": "treesolve::coordinator",
    "treesolve/": "treesolve::node treesolve::coordinator",
    "utf8proc.h": "PkgConfig::utf8proc",
    "yaml.h": "yaml::yaml",
    "zlib.h": "ZLIB::ZLIB",
}
SYSTEM = (
    r"\w+|(arpa|linux|netinet|sys)/.*"
    r"|(dlfcn|fcntl|iconv|malloc|netdb|nss|poll|spawn|strings|unistd)\.h"
)


def folder_of(file: Path) -> Path:
    return next(folder for folder in file.parents if (folder / "CMakeLists.txt").exists())


def targets(folder: Path, files: list[Path]) -> Iterator[tuple[list[Path], set[Path], list[str]]]:
    """Each target's sources (SOURCES, or NAME.cc, or the folder's), USES, and all its words."""
    text = re.sub("#.*", "", (folder / "CMakeLists.txt").read_text())
    for call in re.findall(r"\b(?:treesolve_\w+|target_link_libraries)\([^$)]*\)", text):
        words = re.findall(r"[^\s()]+", call)
        lists = dict(re.findall(r"\b(SOURCES|USES)\s(.*?)(?=\b[A-Z]{4,}\s|\))", call, re.DOTALL))
        names = lists.get("SOURCES", "").split() or [f"{name}.cc" for name in words[1:2]]
        sources = [folder / name for name in names if folder / name in files]
        if sources or words[0].startswith("treesolve_"):
            yield sources or list(files), set(map(Path, lists.get("USES", "").split())), words


def check_target(
    folder: Path, files: list[Path], uses: set[Path], words: list[str]
) -> Iterator[str]:
    """Appends to `files` the headers of the same folder that they reach."""
    used = set()
    for file in files:
        for header in re.findall(
            r'^\s*#\s*include\s*[<"](.+?)[>"]', file.read_text(), re.MULTILINE
        ):
            ours = next(filter(Path.is_file, [Path(header), folder / "include" / header]), None)
            if ours and folder_of(ours) == folder:
                files += [] if ours in files else [ours]
            elif ours:
                used.add(folder_of(ours))
                if folder_of(ours) not in uses:
                    yield f"{file}: includes {header}; add {folder_of(ours)} to USES"
            elif not re.fullmatch(SYSTEM, header):
                wanted = next((LIBRARIES[key] for key in LIBRARIES if re.match(key, header)), None)
                if not wanted:
                    yield f"{file}: includes {header}, which {Path(__file__).name} does not know"
                elif set(wanted.split()).isdisjoint(words):
                    yield f"{file}: includes {header}; add {wanted.split()[0]} to LIBRARIES"
    for other in uses - used:
        yield f"{folder}: includes nothing from {other}; remove it from USES"


def faults() -> Iterator[str]:
    files = [file for top in TOPS for file in Path(top).rglob("*") if file.suffix in (".cc", ".h")]
    unchecked = set(files)
    graph: dict[Path, set[Path]] = {folder_of(file): set() for file in files}
    for folder, used in graph.items():
        for sources, uses, words in targets(folder, [f for f in files if folder_of(f) == folder]):
            yield from check_target(folder, sources, uses, words)
            unchecked -= set(sources)
            used |= uses
        for other in used:
            if other.parts[0] not in MAY_USE.get(folder.parts[0], TOPS):
                yield f"{folder}: {folder.parts[0]}/ may not use {other}"
    yield from (f"{file}: no target declares what it includes" for file in unchecked)
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a cycle between folders: " + " uses ".join(map(str, reversed(error.args[1])))


if __name__ == "__main__":
    sys.exit("\n".join(sorted(set(faults()))) or 0)
