"""Print pip constraints that hold each of a user's dependencies at the lowest version allowed."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
extras = project["optional-dependencies"]
lowest: dict[str, str] = {}
for requirement in project["dependencies"] + extras["cluster"] + extras["plot"]:
    name = re.split(r"[^\w.-]", requirement)[0]
    if bound := re.search(r">=\s*([\w.]+)", requirement.partition(";")[0]):
        lowest[name] = bound[1]
    elif name not in lowest:
        sys.exit(f"pyproject.toml gives no lowest version of {name}")
for name, version in lowest.items():
    print(f"{name}=={version}")
