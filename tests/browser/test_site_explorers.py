"""The explorers on the built site, against the Python functions that define them."""

import json

import numpy as np
import pytest
from browser import driving
from explorers.catalogue import NAMES, built
from playwright.sync_api import expect

FIVE_DIGITS = 5.1e-5

# What plotly holds after drawing, not what our script meant to hand it.
PLOTTED = """root => ({
  text: root.querySelector(".cx-status").textContent,
  values: [...root.querySelectorAll("input, select")].map((input) => Number(input.value)),
  panels: [...root.querySelectorAll(".cx-plot")].map((plot) => ({
    traces: JSON.stringify(plot.data.map(({ x, y, z }) => [x, y, z])),
    labels: [".cx-x", ".cx-y"].map((title) => plot.parentNode.querySelector(title).textContent),
    log: plot.layout.yaxis.type === "log",
    limits: ["xaxis", "yaxis"].map((name) => plot._fullLayout[name])
      .map(({ type, range }) => range.map((end) => (type === "log" ? 10 ** end : end))),
    pixels: [plot._fullLayout.xaxis._length, plot._fullLayout.yaxis._length],
    shapes: plot.querySelectorAll(".trace path, .hm image").length,
  })),
})"""


@pytest.fixture
def find(visit):
    def open_explorer(name, query="", **options):
        pages = driving.pages_with(name)
        assert pages, f"no page of the site holds explorers.{name}()"
        return driving.explorer_on(visit(pages[0] + query, **options), name)

    return open_explorer


def move(root, control, position):
    field = root.locator(f"[name={control.name}]")
    if control.kind == "choice":
        field.select_option(control.text(control.stops[position]))
    else:
        field.fill(str(min(position, int(field.get_attribute("max")))))


def press(root, label):
    root.get_by_role("button", name=label, exact=True).click()


def assert_shows_python(root, explorer):
    """Check the picture against Python at the controls' present values, and return those."""
    shown = root.evaluate(PLOTTED)
    settings = {c.name: c.stops[i] for c, i in zip(explorer.controls, shown["values"], strict=True)}
    frame = explorer.frame(**settings)
    assert shown["text"] == frame.text
    for plot, panel in zip(shown["panels"], frame.panels, strict=True):
        assert plot["labels"] == [panel.x.label, panel.y.label]
        assert plot["log"] == panel.y.log and plot["shapes"] > 0
        limits = [panel.x.limits, panel.y.limits]
        drawn = np.array(plot["limits"], dtype=float)
        np.testing.assert_allclose(drawn, limits, rtol=1e-6, err_msg=str(settings))
        if panel.equal:
            across, up = np.ptp(limits, axis=1) / plot["pixels"]
            assert across == pytest.approx(up, rel=0.01)
        expected = [(mark.x, mark.y, None) for mark in panel.marks]
        expected += [(panel.cells.x, panel.cells.y, panel.cells.values)] if panel.cells else []
        expected += [(*zip(*panel.places.values(), strict=True), None)] if panel.places else []
        for trace, arrays in zip(json.loads(plot["traces"]), expected, strict=True):
            for got, wanted in zip(trace, arrays, strict=True):
                got, wanted = np.array(got, dtype=float), np.array(wanted, dtype=float)
                np.testing.assert_allclose(got, wanted, rtol=FIVE_DIGITS, err_msg=str(settings))
    return settings


@pytest.mark.parametrize("name", NAMES)
def test_every_control_plots_python_s_numbers(find, name):
    root, explorer = find(name), built(name)
    opening = assert_shows_python(root, explorer)
    for control in explorer.controls:
        assert root.get_by_label(control.label, exact=True).count() == 1
        seen = set()
        for position in range(len(control.stops)):
            move(root, control, position)
            seen.add(assert_shows_python(root, explorer)[control.name])
        assert seen == set(control.stops) or (control.kind == "stepper" and len(seen) > 3)
    rng = np.random.default_rng(0)
    for control in 2 * list(explorer.controls):
        move(root, control, int(rng.integers(len(control.stops))))
        assert_shows_python(root, explorer)
    for label, settings in explorer.presets.items():
        press(root, label)
        assert settings.items() <= assert_shows_python(root, explorer).items()
    press(root, "Reset")
    assert assert_shows_python(root, explorer) == opening
    assert "?" not in root.page.url


@pytest.mark.parametrize("from_disk", [False, True])
def test_settings_travel_in_the_address(find, from_disk):
    root, explorer = find("delta_method", from_disk=from_disk), built("delta_method")
    press(root, "Where it fails")
    move(root, explorer.controls[0], 6)
    chosen, address = assert_shows_python(root, explorer), root.page.url
    assert "delta-method.alpha=0.7" in address
    link = root.get_by_role("link").get_attribute("href")
    assert link == address + "#explore-delta-method"
    shared = find("delta_method", link[link.index("?") :], from_disk=from_disk)
    assert assert_shows_python(shared, explorer) == chosen
    expect(shared).to_be_in_viewport()


def test_an_address_typed_by_hand_does_no_harm(find):
    query = "?delta-method.alpha=0.29&delta-method.scenario=<b>&delta-method.sigma2=lots"
    settings = assert_shows_python(find("delta_method", query), built("delta_method"))
    assert settings == built("delta_method").settings(alpha=0.3)


def test_the_keyboard_steps_and_plays_to_the_end(find):
    root, explorer = find("estimation_steps"), built("estimation_steps")
    slider = root.get_by_role("slider", name="Iteration")
    slider.focus()
    # From the slider, Tab leads to Back, Next and Play.
    for keys, step in [("ArrowRight ArrowRight", 2), ("Tab Enter", 1), ("Tab Enter Space", 3)]:
        for key in keys.split():
            root.page.keyboard.press(key)
        assert assert_shows_python(root, explorer)["step"] == step
        expect(slider).to_have_attribute("aria-valuetext", str(step))
    press(root, "Play")
    expect(root.get_by_role("status")).to_contain_text("Converged")
    expect(root.get_by_role("button", name="Play")).to_be_visible()
    expect(root.get_by_role("button", name="Next")).to_be_disabled()
    assert assert_shows_python(root, explorer)["step"] == explorer.frame().last_step
    expect(root.get_by_role("img", name="Place on the likelihood profile")).to_have_count(1)


def test_hovering_gives_a_cell_s_value(find):
    root = find("hazard_map")
    cells = built("hazard_map").frame().panels[0].cells
    area = root.locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box, (rows, columns) = area.bounding_box(), cells.values.shape
    row, column = 10, 20
    across, down = (column + 0.5) / columns, 1 - (row + 0.5) / rows
    root.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
    value = root.locator(".hovertext .line").first.text_content().split(": ")[1]
    assert float(value) == pytest.approx(cells.values[row, column], rel=1e-3)


def test_the_plots_follow_the_theme_and_the_width(find):
    root = find("poisson_or_cox", color_scheme="light")
    title = root.locator(".xtick text").first
    for scheme in ("dark", "light"):
        root.page.emulate_media(color_scheme=scheme)
        expect(root.page.locator("html")).to_have_attribute("data-theme", scheme)
        expect(title).to_have_css(
            "fill", root.page.evaluate("getComputedStyle(document.body).color")
        )
    root.page.set_viewport_size({"width": 375, "height": 700})
    width = root.locator(".cx-plot").first.evaluate("plot => plot.clientWidth")
    expect(root.locator(".main-svg").first).to_have_attribute("width", str(width))


@pytest.mark.parametrize("without", ["JavaScript", "a screen"])
def test_a_still_picture_stands_in(find, without):
    root = find("delta_method", java_script_enabled=without != "JavaScript")
    if without == "a screen":
        expect(root.locator(".cx-still")).to_be_hidden()
        root.page.emulate_media(media="print")
    expect(root.locator(".cx-still img:visible")).to_have_count(4)
    expect(root.locator(".cx-still")).to_contain_text(built("delta_method").frame().text)
    expect(root.locator("input:visible")).to_have_count(0)
