"""The script that Streamlit runs."""

from importlib import import_module
from pathlib import Path

is_installed = (Path(__file__).parents[1] / "__init__.py").exists()
import_module("riskroute.apps.navigation" if is_installed else "apps.navigation").show()
