import itertools
import json

from dpteach_widgets.frame.controller import Controller

VIEWS = itertools.count()


class Page:
    """Stands in for a browser. `loses()` says whether the next message goes astray."""

    def __init__(self, lab, link="", remembered="", start=True, loses=lambda: False, answer=None):
        self.controller = lab if isinstance(lab, Controller) else Controller(lab, lab.check({}))
        self.answer = answer or self.controller.exchange.answer
        self.view, self.loses, self.lost = str(next(VIEWS)), loses, 0
        self.heard, self.commands, self.files, self.numbers = [], [], [], itertools.count(1)
        self.send("open", link=link, remembered=remembered)
        if start:
            self.send("start")

    def post(self, type, wait=True, **content):
        if "file" in content:
            self.files.append(content["file"])
            content["file"] = len(self.files) - 1
        self.commands.append({"type": type, "number": next(self.numbers), **content})
        if wait:
            self.ask()

    def ask(self):
        """One request. True if there is more to come."""
        seen = {update["type"]: update["version"] for update in self.heard}
        commands = [dict(command) for command in self.commands]
        request = {"view": self.view, "serial": 0, "commands": commands, "seen": seen}
        reply = None if self.loses() else self.answer(request, self.files)
        if reply is None or self.loses():
            self.lost += 1
            return True
        self.heard += reply["updates"]
        self.commands = [c for c in self.commands if c["number"] > reply["received"]]
        return reply["busy"]

    def send(self, type, **content):
        self.post(type, wait=False, **content)
        while self.ask():
            pass

    def last(self, type):
        return [update for update in self.heard if update["type"] == type][-1]

    @property
    def status(self):
        return [update["status"] for update in self.heard if "status" in update][-1]

    def curves(self):
        return [json.loads(panel["figure"])["data"] for panel in self.last("frame")["panels"]]
