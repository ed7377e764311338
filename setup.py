"""Build script: all metadata comes from settings.ini."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import find_packages, setup

root = Path(__file__).parent
ini = ConfigParser()
ini.read_string((root / "settings.ini").read_text(encoding="utf-8"))
cfg = ini["DEFAULT"]
extras = {key.removesuffix("_requirements"): cfg[key].split() for key in cfg if key.endswith("_requirements")}

setup(
    name=cfg["lib_name"],
    version=cfg["version"],
    description=cfg["description"],
    long_description=(root / "README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    author=cfg["author"],
    license_expression=cfg["license"],
    python_requires=">=" + cfg["min_python"],
    packages=find_packages(include=["kronbook", "kronbook.*"]),
    package_data={"kronbook": ["py.typed", "*.pyi", "*/*.pyi", "data/*", "data/*/*"]},
    install_requires=cfg["requirements"].split(),
    extras_require=extras,
    entry_points={"console_scripts": ["kronbook = kronbook.cli:main"]},
)
