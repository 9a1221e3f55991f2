import re

from shapely import box

from tests.charts import ALONG, CANAL, FRAME, chart_of, write_cell
from vaarweg.interfaces.charts import Layout
from vaarweg.interfaces.drawing.page import write_page


def test_each_span_is_coloured_by_its_fit_and_names_stay_text(tmp_path):
    spans = {"VERCLR": 9, "OBJNAM": "<b>"}, {"VERCLR": 4}, {"VERCCL": 2, "CATBRG": 5, "VERCLR": 2}, {}
    bridges = [("bridge", box(300 * k, -30, 300 * k + 10, 30), x) for k, x in enumerate(spans, 1)]
    chart = chart_of(write_cell(tmp_path / "CELL.000", ("DEPARE", CANAL, {}), *bridges))
    charted = Layout([chart], FRAME, [ALONG], 1000.0).charted()
    write_page(tmp_path / "page.html", "A", [], charted, air_draught_m=6.0)
    page = (tmp_path / "page.html").read_text()
    drawn = re.findall(r'<path class="(clear|low|opens|span)" d="M(\d+)', page)
    assert {round(int(x) / 300): kind for kind, x in drawn} == {1: "clear", 2: "low", 3: "opens", 4: "span"}
    assert "&lt;b&gt;</text>" in page
