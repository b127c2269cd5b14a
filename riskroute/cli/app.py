"""`riskroute app`."""

import os
import socket
import sys
from importlib.util import find_spec
from typing import Annotated

import typer

from riskroute.cli.common import MapArgument, open_map, option
from riskroute.errors import RiskrouteError
from riskroute.files import shipped

SETTINGS = {
    "server.address": "127.0.0.1",
    "server.fileWatcherType": "none",
    "server.showEmailPrompt": "false",
    "browser.gatherUsageStats": "false",
    "client.toolbarMode": "minimal",
    "client.showErrorDetails": "type",
    "client.showErrorLinks": "false",
    "theme.base": "light",
    "theme.primaryColor": "#0072B2",
}


def app(
    map_file: MapArgument = None,
    port: Annotated[int | None, option("N", "The port on localhost. [default: 8501]")] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Explore reliable routes in your browser, on this computer only."""
    if not find_spec("streamlit"):
        raise RiskrouteError('The app needs Streamlit. Install it: pip install ".[app]"')
    settings = SETTINGS | {"server.headless": str(not browser).lower()}
    if port is not None:
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except (OSError, OverflowError) as error:
            raise RiskrouteError(
                f"Port {port} cannot be used ({error}). Choose another."
            ) from error
        settings["server.port"] = str(port)
    if map_file not in (None, "demo"):
        open_map(map_file, None)  # A bad map is better reported here than on the page.
        os.environ["RISKROUTE_APP_MAP"] = str(map_file)

    from streamlit.web import cli

    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.exit(
        cli.main(["run", str(shipped("apps/streamlit_app.py")), *flags], prog_name="streamlit")
    )
