"""A small museum with a data folder, driven through its commands."""

import csv
import json
from pathlib import Path

from click.testing import CliRunner

from galleria_analytics.files import DateRules, Upload
from galleria_console.cli import main
from galleria_floorplans import load_plan, parse_plan

CASES = Path(__file__).parent / "cases"
"""Made-up values in the shapes of public exports."""
PLAN = load_plan(CASES / "plan.toml")
TWO_DOORS = parse_plan("""
name = "Two doors"
timezone = "Europe/Rome"
doors = [["hall", "east"]]
rooms.hall = { receivers = ["R1"], entrance = 75 }
rooms.east = { name = "East wing", receivers = ["AA:BB:CC:00:00:02"], entrance = 25 }
counters.front = { door = ["out", "hall"] }
counters.backwards = { door = ["east", "out"] }
counters.arch = { door = ["hall", "east"] }
""")


def read(reader, content, *columns, plan=PLAN, **rules):
    """`content` is one file's, or a list of several."""
    texts = content if isinstance(content, list) else [content]
    files = [
        Upload(f"f{number or ''}.csv", text.encode() if isinstance(text, str) else text)
        for number, text in enumerate(texts)
    ]
    return reader(files, plan, DateRules(columns=columns, **rules))


def clock(moment, plan=PLAN):
    """The day of the month and the time."""
    return f"{plan.local(moment):%d %H:%M}"


class Museum:
    def __init__(self, folder):
        self.folder, self.data, self.plan = folder, folder / "data", CASES / "plan.toml"

    def file(self, content, name="f.csv"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def run(self, *arguments, fails=False):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result

    def load(self, kind, *files_and_flags, fails=False):
        """Imports, and gives all that was printed. A text of several lines is a file's content."""
        given = [
            self.file(each, f"f{number}.csv") if "\n" in str(each) else each
            for number, each in enumerate(files_and_flags)
        ]
        return self.run("import", kind, *given, "--plan", self.plan, "--data", self.data, fails=fails).output

    def summary(self, kind, *files_and_flags):
        text = self.load(kind, *files_and_flags, "--json")
        return json.JSONDecoder().raw_decode(text[text.index("{\n") :])[0]

    def export(self, kind, *flags):
        return list(csv.DictReader(self.run("export", kind, "--data", self.data, *flags).stdout.splitlines()))

    def people(self, kind):
        """By the day of the month and the time."""
        rows = self.export(kind)
        found = {f"{row['time'][8:10]} {row['time'][11:16]}": int(row["visitors"]) for row in rows}
        assert len(found) == len(rows)
        return found

    def stored_bytes(self):
        return b"".join(path.read_bytes() for path in self.data.rglob("*") if path.is_file())
