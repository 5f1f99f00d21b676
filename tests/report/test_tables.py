import io

import pytest
from helpers import small_farm
from rich.console import Console

import owopt
from owopt.report.cells import text_rows
from owopt.report.charts import chart
from owopt.report.terminal import show
from owopt.studies.findings import Column, Figure, Findings, Series, Table


def table_of(rows, unit=""):
    columns = [Column(key=f"c{at}", label="Figure", unit=unit) for at in range(len(rows[0]))]
    return Table(name="t", title="T", columns=columns, rows=rows, brief=len(rows))


@pytest.mark.parametrize(
    ("unit", "values", "texts"),
    [
        ("share", [0.1, 0.25], ["10.00%", "25.00%"]),
        ("¤/MWh", [1e-12, 0, 1.5], ["0.00", "0.00", "1.50"]),
        ("¤", [0, 7.75e6], ["0.00m", "7.75m"]),
        ("", [0.1, 0.12], ["0.10", "0.12"]),
        ("", [2030, 2031], ["2030", "2031"]),
        ("", [13222.5001, 0.0234744], ["13,223", "0.0234744"]),
    ],
)
def test_a_columns_decimals_line_up(unit, values, texts):
    assert text_rows(table_of([[value] for value in values], unit), "EUR")[1] == [[text] for text in texts]


@pytest.mark.parametrize(("first", "leads"), [((51, 51), ["1", "2"]), ((50, 51), ["50", "51"])])
def test_each_part_of_a_split_table_tells_its_rows_apart(first, leads):
    table, console = table_of([[key, *["text"] * 6] for key in first]), Console(file=io.StringIO(), width=40)
    show(Findings(kind="sweep", title="", headline="", tables=[table], data={}), console)
    found = [line.split()[0] for line in console.file.getvalue().splitlines() if "text" in line]
    assert found == leads * 2


def test_stored_tables_name_the_currency(tmp_path):
    owopt.evaluate(small_farm(), scenarios=16).save(tmp_path / "run")
    texts = {path.stem: path.read_text(encoding="utf-8") for path in (tmp_path / "run/tables").iterdir()}
    assert "GBP/MWh" in texts["risk"] and not [name for name, text in texts.items() if "¤" in text]
    assert "GBP/MWh" in set(owopt.load_result(tmp_path / "run").views.unit)


def test_a_loss_of_nothing_has_no_minus():
    series, axis = Series(name="", x=["a", "b", "c"], y=[10, -1e-9, 10], style="bars"), Column(key="k", label="")
    figure = Figure(name="f", title="", kind="waterfall", x=axis, y=axis, series=[series])
    assert chart(figure, "EUR")["data"][0]["text"] == ["10.0", "0.0", "10.0"]
