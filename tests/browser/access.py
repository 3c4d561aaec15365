"""Whether everyone can read a page: by axe-core in both themes, and at a phone's width."""

import os


def _serious_faults(page, **options):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page, options={"resultTypes": ["violations"], **options})
    return [
        (fault["id"], [node["html"][:150] for node in fault["nodes"][:3]])
        for fault in found.response["violations"]
        if fault["impact"] in ("serious", "critical")
    ]


def check(page):
    if os.environ.get("DPTEACH_LOWEST"):  # that run is about other libraries, and not our style
        return
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert not _serious_faults(page)
    page.get_by_role("link", name="Dark", exact=True).click()
    # A theme changes only colours, and these are axe's default rules about them.
    assert not _serious_faults(page, runOnly=["color-contrast", "link-in-text-block"])

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        """() => [...document.querySelectorAll("html, body, #rendered_cells")]
            .every((node) => node.scrollWidth <= innerWidth)
        && [...document.querySelectorAll(".dp-panels, .dp-controls")]
            .every((node) => node.scrollHeight <= node.clientHeight + 1)"""
    )
