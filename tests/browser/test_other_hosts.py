"""A stand-in for hosts like Colab. Each output is a sandboxed frame, with no storage and no useful
address, and what the kernel sends from a background thread never arrives."""

import json
import threading
from base64 import b64encode

import pytest
from playwright.sync_api import expect

from dpteach_widgets import lesson

pytestmark = pytest.mark.slow

FRAME = """<style>{css}</style><div></div><script type="module">
const relay = new Promise(function wait(done) {{  // Playwright puts it into a frame a little late
  window.kernel ? done(window.kernel) : setTimeout(wait, 20, done);
}});
const listeners = new Set();
const model = {{
  get: () => ({spec}),
  on: (_, listener) => listeners.add(listener),
  off: (_, listener) => listeners.delete(listener),
  async send(request) {{
    const [reply, files] = JSON.parse(await (await relay)({number}, request));
    const buffers = files.map((file) => Uint8Array.from(atob(file), (c) => c.charCodeAt(0)));
    for (const listener of listeners) listener(reply, buffers);
  }},
}};
const widget = await import("data:text/javascript," + encodeURIComponent({esm}));
widget.default.render({{ model, el: document.querySelector("div") }});
</script>"""


def test_labs_and_exercises_work_in_frames_without_messages_from_threads(page):
    widgets = [lesson.lab("path").show(), lesson.lab("bellman").show(beta=0.8)]
    widgets.append(lesson.exercise("parallel_sweeps"))

    def kernel(number, request):
        replies, asker = [], threading.current_thread()

        def send(reply, buffers):
            if threading.current_thread() is asker:
                replies.append([reply, [b64encode(file).decode() for file in buffers]])

        widgets[number].send = send
        widgets[number]._handle_custom_msg(request, [])
        return json.dumps(replies[0])

    page.expose_function("kernel", kernel)
    page.set_content(
        '<iframe sandbox="allow-scripts allow-forms" width=1300 height=600></iframe>' * 3
    )
    for number, widget in enumerate(widgets):
        spec, esm = (
            json.dumps(part).replace("<", "\\u003c") for part in (widget._spec, widget._esm)
        )
        markup = FRAME.format(css=widget._css, spec=spec, esm=esm, number=number)
        page.locator("iframe").nth(number).evaluate("(f, markup) => f.srcdoc = markup", markup)
    path, bellman, exercise = (page.frame_locator("iframe").nth(n) for n in range(3))

    for frame in (path, bellman):
        frame.locator(".dp-lab").scroll_into_view_if_needed()
        expect(frame.locator(".scatterlayer .trace").first).to_be_attached()
    box = path.locator('[data-setting="T"] [type=text]')
    box.fill("12")
    box.press("Tab")
    expect(path.locator(".dp-lab")).to_have_attribute("aria-busy", "false")
    assert path.locator(".dp-body").first.evaluate("plot => plot._fullData[0].x.length") == 13
    path.get_by_role("button", name="Link").click()
    assert path.get_by_label("Link to this lab").input_value().startswith("?dpteach=1&lab=path")

    exercise.get_by_label("Your answer").fill("2")
    exercise.get_by_role("button", name="Check").click()
    expect(exercise.get_by_role("status")).to_contain_text("Right")
    assert not page.errors
