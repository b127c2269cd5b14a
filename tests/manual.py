"""The pages of the manual, and the commands that they describe."""

import re
from pathlib import Path

import typer.main

from riskroute.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = typer.main.get_command(app).commands


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def sections(page):
    """The text under each heading, by the heading's anchor."""
    parts = re.split(r"(?m)^#+ (.*)\n", prose(page))[1:]
    anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in parts[::2]]
    return dict(zip(anchors, parts[1::2], strict=True))


def rows(text):
    """The cells of the rows that begin with code."""
    return [line.split("|")[1:-1] for line in text.splitlines() if line.startswith("| `")]


def flags(text):
    return set(re.findall(r"(?<![\w-])(?:--[a-z][a-z-]*|-[a-z]\b)", text))


def options_of(command):
    options = [one for one in COMMANDS[command].params if one.param_type_name == "option"]
    return {flag for one in options if not one.hidden for flag in one.opts + one.secondary_opts}
