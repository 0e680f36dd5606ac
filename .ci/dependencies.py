"""Hatchling's hook for the dependencies, which `pyproject.toml` lists under `tool.hatch.metadata.hooks.custom`.

No environment marker tells Alpine's musl from glibc, or a 32-bit Python from a 64-bit one. There the markers ask for
plutoprint, and pip would try to compile it. So a build on such a machine asks for WeasyPrint instead. Every other build
gives the same metadata, with the markers as they are written.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from packaging.markers import Marker
from packaging.tags import Tag, sys_tags

PLUTOPRINT_PLATFORMS = {"manylinux_2_28_x86_64", "macosx_15_0_arm64", "win_amd64"}
PLUTOPRINT_ABIS = {"cp311", "cp312", "cp313", "cp314", "cp315"}


def dependencies(config: Mapping[str, Any], tags: Iterable[Tag], machine: dict[str, str] | None = None) -> list[str]:
    """Return the requirements for a build on the machine with these wheel tags and these values of the markers."""
    plutoprint, weasyprint = config["plutoprint"], config["weasyprint"]
    has_wheel = any(tag.platform in PLUTOPRINT_PLATFORMS and tag.abi in PLUTOPRINT_ABIS for tag in tags)
    if Marker(plutoprint["where"]).evaluate(machine) and not has_wheel:
        return [*config["dependencies"], weasyprint["requirement"]]
    engines = (f"{each['requirement']}; {each['where']}" for each in (plutoprint, weasyprint))
    return [*config["dependencies"], *engines]


def get_metadata_hook() -> type:
    # Hatchling is there only during a build, and the tests read this file too.
    from hatchling.metadata.plugin.interface import MetadataHookInterface

    class Hook(MetadataHookInterface):  # type: ignore[misc]
        def update(self, metadata: dict[str, Any]) -> None:
            metadata["dependencies"] = dependencies(self.config, sys_tags())

    return Hook
