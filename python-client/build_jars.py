"""The build hook that compiles the Java modules and puts their jars in the package."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BuildJars(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # In a checkout, make keeps the jars fresh.
        maven = shutil.which("mvn")
        if maven is None:
            raise RuntimeError(
                "Building Rapidash from source needs Maven and a JDK (17 or later), and `mvn` is "
                "not on PATH. Install them, or install a built wheel."
            )
        root = Path(self.root)
        subprocess.run([maven, "-B", "-q", "-Dmaven.test.skip", "package"], cwd=root, check=True)
        jars = root / "python-client/src/rapidash/_jars"
        jars.mkdir(exist_ok=True)
        shutil.copy(root / "java-core/target/rapidash-engine.jar", jars)
        shutil.copy(root / "java-spark/target/rapidash-spark.jar", jars)
