"""Runs in real Jupyter kernels."""

from pathlib import Path

import pytest

from display_tables import endless

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")
manager = pytest.importorskip("jupyter_client.manager")

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"

# What each notebook's prose tells the reader to see.
SHOWN = {
    "1-first-discovery.ipynb": [
        "unique(origin, time_hour)",
        "[missing]",
        "[1048.36058]",
        "No two rows have the same tailnum.",
    ],
    "2-finding-bad-rows.ipynb": [
        "wind_speed: 1048.36058",
        "[11]",
        "Turbo-fan → Turbo-jet",
        "HOLDS",
    ],
    "3-large-files.ipynb": ["HOLDS", "VIOLATED", "Table of 336,776 rows", "so far"],
}


@pytest.fixture(autouse=True)
def _private_profile(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_runs(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=240)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    data = [output.get("data", {}) for output in outputs]
    text = "\n".join(each.get("text/plain", "") for each in data)
    assert [words for words in SHOWN[path.name] if words not in text] == []
    assert any("image/png" in each for each in data)


def test_a_search_is_shown_and_interrupted_and_the_kernel_goes_on(tmp_path):
    endless().to_feather(tmp_path / "endless.arrow")
    kernel, client = manager.start_new_kernel(cwd=str(tmp_path), startup_timeout=120)

    def run(code, interrupt_at=None):
        """The cell's error, if any, and each text that it showed."""
        shown = []

        def receive(message):
            nonlocal interrupt_at
            content = message["content"]
            if text := content.get("text") or content.get("data", {}).get("text/plain"):
                shown.append(text)
                if interrupt_at is not None and interrupt_at in text:
                    interrupt_at = None
                    kernel.interrupt_kernel()

        reply = client.execute_interactive(
            code, output_hook=receive, timeout=120, stop_on_error=False
        )
        return reply["content"].get("ename"), shown

    key = "unique(id)"
    search = "rapidash.discover('endless.arrow', max_predicates=None, progress=True)"
    try:
        run("import rapidash; rapidash.configure(threads=1)")

        error, shown = run(search)
        assert error is None
        assert len(shown) > 1
        assert "To go on" in shown[-1]
        assert "To go on" not in shown[0]
        assert run("search = _; next(search).statement")[1][-1] == repr(key)

        error, _ = run("search.collect()", interrupt_at="level")
        assert error == "KeyboardInterrupt"
        assert run("search.found[0].statement, search.complete") == (None, [repr((key, False))])

        error, shown = run(f"search = {search}\nwhile True: display(search)", interrupt_at=key)
        assert error == "KeyboardInterrupt"
        assert key in shown[-1]
        assert run("rapidash.check('endless.arrow', search.found).passed") == (None, ["True"])
    finally:
        client.stop_channels()
        kernel.shutdown_kernel()
