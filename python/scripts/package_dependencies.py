"""Hatchling's hook that gives the package's dependencies the markers of requirements.txt."""

from pathlib import Path
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.requirements import Requirement


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        lines = Path(self.root, "requirements.txt").read_text(encoding="utf-8").splitlines()
        pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
        metadata["dependencies"] = []
        for name, versions in self.config["ranges"].items():
            if not (own := [pin for pin in pins if pin.name == name]):
                raise ValueError(f"{name} has no pin in requirements.txt")
            metadata["dependencies"] += [
                f"{name}{pin.specifier if versions == 'pinned' else versions}"
                + (f"; {pin.marker}" if pin.marker else "")
                for pin in own
            ]
