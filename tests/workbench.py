"""A workbench of the tests' own, on a free port of this computer."""

import contextlib
import http.client
import json
import re
import signal
import subprocess
import sys
from html import unescape
from unittest import mock
from urllib.parse import urlsplit

import pytest

from hxdesign.report.html import blocks_html
from hxdesign.report.pages import page_of
from hxdesign.units.display import Display


class Served:
    def __init__(self, address, process):
        self.address, self.process, self.parts = address, process, urlsplit(address)

    def send(self, path="/", body=None, headers=None, query=None):
        connection = http.client.HTTPConnection(self.parts.hostname, self.parts.port, timeout=120)
        target = f"{path}?{self.parts.query if query is None else query}"
        connection.request("GET" if body is None else "POST", target, body, headers or {})
        return connection.getresponse()

    def events(self, path, **request):
        for line in self.send(path, json.dumps(request).encode()):
            if "progress" not in (event := json.loads(line)):
                yield event

    def first(self, path="/answer", **request):
        return next(self.events(path, **request))


@contextlib.contextmanager
def serving(folder, *arguments):
    command = [sys.executable, "-m", "hxdesign", "serve", *arguments, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(process.stdout.readline().strip(), process)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(10)
            finally:
                process.kill()


def split_by_bash(line):
    """The commands of a line, each as the words that bash itself hands to hxdesign."""
    script = 'hxdesign() { printf "%s\\0" "$@"; printf "\\1"; }\n' + line
    printed = subprocess.run(["bash", "-c", script], capture_output=True, check=True, encoding="utf-8").stdout
    return [command.split("\0")[:-1] for command in printed.split("\1")[:-1]]


def split_by_cmd(line, variables=("PATH", "TEMP")):
    """The same for a line typed into Windows' cmd, by its three steps: variables, its own signs, and C's arguments."""
    line = re.sub(f"(?i)%({'|'.join(variables)})%", "expanded", line)
    commands, is_quoted, rest = [""], False, line
    while rest:
        letter, rest = rest[0], rest[1:]
        is_quoted ^= letter == '"'
        if not is_quoted and letter == "^":
            letter, rest = rest[0], rest[1:]
        elif not is_quoted and letter in "&|<>":
            assert letter + rest[0] == "&&", line
            commands.append("")
            letter, rest = "", rest[1:]
        commands[-1] += letter
    return [_arguments(command)[1:] for command in commands]


def _arguments(command):
    """Microsoft's rules in "Parsing C command-line arguments"."""
    words, word, is_quoted = [], None, False
    while command:
        backslashes = re.match(r'(\\*)"', command)
        if backslashes:
            count, command = len(backslashes[1]), command[backslashes.end() :]
            word = (word or "") + "\\" * (count // 2)
            if count % 2:
                word += '"'
            elif is_quoted and command.startswith('"'):
                word, command = word + '"', command[1:]
            else:
                is_quoted = not is_quoted
            continue
        letter, command = command[0], command[1:]
        if is_quoted or letter not in " \t":
            word = (word or "") + letter
        elif word is not None:
            words.append(word)
            word = None
    return words if word is None else [*words, word]


def rows_of(html):
    """The text of each row of each table."""
    rows = (re.sub(r"<[^>]*>", " ", row) for row in re.findall(r"(?s)<tr>(.*?)</tr>", html))
    return [" ".join(unescape(row).split()) for row in rows]


def report_rows(result, units):
    page = page_of(result)
    return rows_of(blocks_html(page, page.body, Display(units)))


_NUMBER = re.compile(r"\d+\.?\d*")


def _agree(first, second):
    """Two rows agree if their words do, and their numbers to one in the last digit, which rounding may move.

    Only the first four digits of a number count, since a slider shows its value to five.
    """
    if _NUMBER.sub("#", first) != _NUMBER.sub("#", second):
        return False
    pairs = zip(_NUMBER.findall(first), _NUMBER.findall(second), strict=True)
    return all(
        float(a) == pytest.approx(float(b), rel=1e-4, abs=1.01 * 10 ** -len(a.partition(".")[2]) if "." in a else 0)
        for a, b in pairs
    )


def missing_rows(shown, expected):
    assert shown
    return [row for row in shown if not any(_agree(row, other) for other in expected)]


def rows_by_commands(commands, cli):
    """Run commands in the working folder, and give the rows that they print. One that saves a spec only prepares."""
    rows = []
    for words in commands:
        with mock.patch("hxdesign.cli.output.print_page") as printed:
            outcome = cli(*words)
        assert outcome.code == 0, (words, outcome.err)
        if "--save-spec" not in words:
            for page, units in (call.args for call in printed.call_args_list):
                rows += rows_of(blocks_html(page, page.body, Display(units)))
    return rows
