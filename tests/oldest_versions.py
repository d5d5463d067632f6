"""Print the lowest version of every dependency that pyproject.toml allows, as requirements for pip.

`make test-oldest` installs these. The tools of the extra `dev` are left out, since no user needs them.
"""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [each for name, some in project["optional-dependencies"].items() if name != "dev" for each in some]
    for requirement in project["dependencies"] + extras:
        if ">=" in requirement:
            print(requirement.replace(">=", "=="))
        elif not requirement.startswith(project["name"]):
            raise SystemExit(f"pyproject.toml gives no lowest version for {requirement}")
