import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from bench.mirror import Mirror, Reply
from ecgkit.data import catalog, is_simulated, source
from tools import browser

pytestmark = pytest.mark.slow


def run_first_cell(page):
    page.get_by_text("first_slider()").click()
    page.keyboard.press("Shift+Enter")
    return page.locator(".ecg-explorer")


def pixels(canvas):
    return canvas.evaluate("canvas => canvas.toDataURL()")


def n_sensitivity(status):
    return float(re.search(r"Sensitivity: N ([\d.]+)%", status.inner_text())[1])


def test_the_course_opens_on_an_ecg_that_follows_the_slider_while_it_is_held(open_lesson):
    page = open_lesson()
    widget = run_first_cell(page)
    status, strip = widget.get_by_text("Labels changed"), widget.locator("canvas").first
    widget.get_by_label("Recording").select_option("222")
    expect(status).to_contain_text("Labels changed: 0. Accuracy")
    expect(widget).to_be_in_viewport(ratio=1)
    before, drawn = n_sensitivity(status), pixels(strip)

    track = widget.locator(".noUi-base").bounding_box()
    widget.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"], track["y"], steps=2)
    expect(widget.locator(".widget-readout")).to_have_text("× 500")
    expect(status).not_to_contain_text("changed: 0.")
    expect(status).not_to_contain_text(f"Sensitivity: N {before}%")
    assert n_sensitivity(status) < before
    page.wait_for_function(
        "([c, old]) => c.toDataURL() !== old", arg=[strip.element_handle(), drawn]
    )
    found = widget.locator(".ecg-panel").first.locator(".object_grp text").first
    expect(found).not_to_have_text(f"{before:.0f}")
    page.mouse.up()


def test_a_refused_download_leaves_a_real_ecg_and_can_be_tried_again(chromium, tmp_path):
    if is_simulated():
        pytest.skip("The mirror needs the real files")
    served = tmp_path / "mirror" / "mitdb" / catalog.VERSION
    served.parent.mkdir(parents=True)
    served.symlink_to(source.real_folder("mitdb", catalog.record_names()))
    refusal = Reply(status=403, body=b"Sign in to the guest <b>wifi</b>")
    with Mirror(Path(tmp_path, "mirror"), fault=lambda _: refusal) as mirror:
        settings = {"ECGKIT_DATA": "", "ECGKIT_MIRROR": mirror.url, "ECGKIT_CACHE": f"{tmp_path}/c"}
        with (
            browser.jupyter_lab(tmp_path, os.environ | settings) as lab,
            lab.open(chromium) as page,
        ):
            widget = run_first_cell(page)
            expect(widget).to_contain_text("403")
            expect(widget).to_contain_text("record 208")
            expect(widget).not_to_contain_text("SIMULATED")
            mirror.fault = lambda _: None
            widget.get_by_role("button", name="Try again").click()
            expect(widget).to_contain_text("Sensitivity: N")
            expect(widget).to_contain_text("Record 222")
