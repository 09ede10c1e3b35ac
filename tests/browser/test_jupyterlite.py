import pytest

from built_site import CHAPTERS, KERNEL_IDLE

pytestmark = pytest.mark.browser

RUN_ALL = """async () => {
    await jupyterapp.commands.execute("notebook:run-all-cells");
    const {cells} = jupyterapp.shell.currentWidget.model.toJSON();
    return cells.filter(cell => cell.cell_type === "code" && cell.source.trim());
}"""
SHOW_CELL = """text => {
    const notebook = jupyterapp.shell.currentWidget.content;
    const shows = cell => JSON.stringify(cell.model.toJSON().outputs ?? "").includes(text);
    return notebook.scrollToItem(notebook.widgets.findIndex(shows));
}"""


def test_edit_and_run_takes_a_chapter_to_its_end_with_working_sliders(live_reader):
    page = live_reader.page
    live_reader.open(CHAPTERS[0])
    page.goto(page.get_by_role("link", name="Edit and run").evaluate("link => link.href"))
    page.wait_for_function(KERNEL_IDLE)
    cells = page.evaluate(RUN_ALL)
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"] == []
    assert len(cells) > 10 and all(cell["execution_count"] for cell in cells)

    page.evaluate(SHOW_CELL, "<Explorer")
    caption = page.locator(".widget-html figcaption").first
    before = caption.text_content()
    page.locator(".noUi-base").first.click(position={"x": 10, "y": 2})
    caption.filter(has_not_text=before).wait_for()
    assert live_reader.outside == []
