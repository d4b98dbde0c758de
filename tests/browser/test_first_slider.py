import re

from playwright.sync_api import expect


def s_sensitivity(status):
    return float(re.search(r"S ([\d.]+)%", status.inner_text())[1])


def test_the_course_opens_on_a_slider_that_moves_the_sensitivities(open_lesson):
    page = open_lesson()
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    status = page.locator(".jp-OutputArea [role=status]")
    expect(status).to_contain_text("Sensitivity")
    text, before = status.inner_text(), s_sensitivity(status)
    picture = page.locator("img.widget-image")
    first_picture = picture.get_attribute("src")

    page.locator(".noUi-handle").press("End")
    expect(status).not_to_have_text(text)
    expect(picture).not_to_have_attribute("src", first_picture)
    assert s_sensitivity(status) > before + 10
    expect(picture).to_be_in_viewport(ratio=1)
