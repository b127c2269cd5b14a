"""Check an installed riskroute. Run it from a folder outside the checkout, as .ci/run does."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from streamlit.testing.v1 import AppTest

import oracles
import riskroute as rr

checkout, package = Path(__file__).resolve().parents[1], Path(rr.__file__).parent
for folder in package, Path(oracles.__file__).parent:
    assert not folder.is_relative_to(checkout), folder
    assert (folder / "py.typed").is_file()
assert rr.demo_observations().is_relative_to(package)
assert all(table.is_relative_to(package) and table.is_file() for table in rr.demo_depots())

page = AppTest.from_file(package / "apps/streamlit_app.py", default_timeout=300).run()
assert not page.exception, page.exception
assert "riskroute.apps.page" in sys.modules
assert page.header[0].value.startswith("Leave by")

readme = (checkout / "README.md").read_text("utf-8")
exec(re.findall(r"^```python\n(.*?)^```", readme, re.S | re.M)[0], {})

scripts = package.parent / "bin", Path(sys.executable).parent
script = next(folder / "riskroute" for folder in scripts if (folder / "riskroute").exists())
trip = "--from", "Avenida La Paz", "--to", "Aldunate", "--json"
done = subprocess.run([script, "route", *trip], capture_output=True, text=True, check=False)
assert (done.returncode, done.stderr) == (0, ""), done.stderr  # Nor was anything compiled again.
assert json.loads(done.stdout)["budget_s"] > 0

example = "example:warehouses.txt", "example:warehouses-orders.csv", "--inflation", "2", "--json"
done = subprocess.run([script, "plan", *example], capture_output=True, text=True, check=False)
assert done.returncode == 0, done.stderr
plan = json.loads(done.stdout)
assert plan["problem"] == "FacilityLocation" and 0 < plan["bound"] <= plan["value"]

kind = "writable" if os.access(package, os.W_OK) else "read-only"
print(f"The {kind} installation draws the app, runs the README's example, routes and plans.")
