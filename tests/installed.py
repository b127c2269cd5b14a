"""Run by .ci/run with PYTHONPATH at the folder that the wheel was installed into."""

import sys
from pathlib import Path

from streamlit.testing.v1 import AppTest

import riskroute as rr

assert Path(rr.__file__).is_relative_to(Path.cwd()), rr.__file__
assert rr.demo_observations().is_relative_to(Path.cwd())
page = AppTest.from_file(
    Path("riskroute/apps/streamlit_app.py").resolve(), default_timeout=200
).run()
assert not page.exception, page.exception
assert "riskroute.apps.page" in sys.modules
assert page.header[0].value.startswith("Leave by")
print("The installed wheel routes on the demo city and draws the app.")
