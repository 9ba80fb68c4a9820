import base64

import pytest

from hxdesign.errors import HxError
from hxdesign.web.bench import Workbench
from hxdesign.web.events import answer_events
from hxdesign.web.folder import Folder
from hxdesign.web.form import form_events
from hxdesign.web.problems import failure
from hxdesign.web.requests import Request


class Page:
    """The workbench's two requests, answered in this process."""

    def __init__(self, folder):
        self.folder = folder
        self._bench = Workbench(Folder(folder))

    def form(self, text, *entries, **request):
        """Each entry is a key and what is typed, and may have the unit that is beside it and its tube."""
        typed = [dict(zip(("key", "value", "unit", "tube"), entry, strict=False)) for entry in entries]
        events = form_events(self._bench.folder, Request(text=text, entries=typed, **request))
        return {name: content for event in events for name, content in event.items()}

    def first(self, **request):
        asked = Request(**request)
        events = answer_events(self._bench, asked)
        try:
            return next(events)
        except HxError as error:
            return failure(error, asked)
        finally:
            events.close()

    def answer(self, **request):
        event = self.first(**request)
        assert "answer" in event, event
        return event["answer"]

    def file(self, download, **request):
        return base64.b64decode(self.first(download=download, **request)["file"])


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Page(tmp_path)
