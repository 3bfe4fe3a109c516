"""Opens the displays in Chromium, as a notebook would."""

import html
import json
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

import rapidash
from display_tables import MARKUP
from rapidash import DC, RuleSet

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)

# Writes into the title what the browser made of each section.
PROBE = """<script>addEventListener("load", () => { document.title = JSON.stringify(
  [...document.querySelectorAll("section")].map(section => ({
    text: section.innerText,
    active: section.querySelectorAll("img, script, link, iframe, a").length,
    colour: getComputedStyle(section.querySelector(".rapidash b") ?? section).color,
    styles: [...section.querySelectorAll(":not(.rd-note) > code, pre, .rd-grid td")].map(each => {
      const style = getComputedStyle(each);
      return [each.tagName, style.backgroundColor, style.wordBreak, style.whiteSpace];
    }),
  })))})</script>"""

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")


def sections_in_browser(sections, folder):
    page = folder / "page.html"
    body = "".join(f'<section style="color: rgb(9, 8, 7)">{each}</section>' for each in sections)
    page.write_text(f'<!doctype html><meta charset="utf-8"><title></title>{PROBE}{body}', "utf-8")
    command = [CHROMIUM, *FLAGS.split(), f"--user-data-dir={folder / 'profile'}", page.as_uri()]
    if os.name == "posix" and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium does not start as root without it.
    dom = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))


def test_markup_in_names_and_values_stays_text_in_the_themes_colour(tmp_path):
    value = "<img src=x onerror=f()>"
    frame = pd.DataFrame({MARKUP: [value] * 20})
    rule = DC.unique(MARKUP)
    search = rapidash.discover(frame)
    search.collect()
    report = rapidash.check(frame, [rule, DC.unique(f"{MARKUP}!")])
    with_values = rapidash.verify(frame, rule), rapidash.load(frame), report
    without = rule, RuleSet([rule]), rapidash.learn(frame), search
    displays = [each._repr_html_() for each in (*without, *with_values)]
    page = re.search("<body>(.*)</body>", report.to_html(), re.DOTALL)[1]

    control, *sections = sections_in_browser(["<img>", *displays, page], tmp_path)

    assert control["active"] == 1
    assert len(sections) == 8
    for section in sections:
        assert (section["active"], section["colour"]) == (0, "rgb(9, 8, 7)")
        assert MARKUP in section["text"]
    assert all(value in section["text"] for section in sections[4:])


def test_a_notebooks_styles_neither_shade_nor_split_formulas_and_numbers(tmp_path):
    # What JupyterLab does. A shade covers the underscores of the line above.
    host = """<style>.area .host :not(pre) > code { background: gray }
      .area .host tr, .area .host td { white-space: normal }
      .area .host pre { word-break: break-all }</style>"""
    report = rapidash.check(pd.DataFrame({"a_b": [1]}), ["a_b > 1", "a_b > 0"])._repr_html_()
    shown = f'{host}<div class="area"><div class="host">{report}</div></div>'

    (section,) = sections_in_browser([shown], tmp_path)

    assert set(map(tuple, section["styles"])) == {
        (tag, "rgba(0, 0, 0, 0)", "normal", wrapping)
        for tag, wrapping in [("CODE", "pre-wrap"), ("PRE", "pre-wrap"), ("TD", "pre")]
    }
