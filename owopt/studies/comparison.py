"""The findings of a study's cases, set side by side."""

from owopt.studies.findings import Column, Fact, Figure, Findings, Series, Table, table
from owopt.studies.heading import HEADING_KEYS

_MOST_OVERLAID = 7  # as many as there are colours that all readers can tell apart
_MOST_ROWS_PRINTED = 60
_MOST_WORKBOOKS = 9
_MOST_DESCRIBED = 4  # cases whose own remarks and figures are shown
_LEADING_FIGURES = 3


def infeasible_case(like: Findings, reason: str) -> Findings:
    return Findings(
        kind=like.kind,
        title=like.title,
        currency=like.currency,
        money=like.money,
        feasible=False,
        headline=f"No feasible design: {reason}.",
        facts=[Fact(key="reason", label="Why not", value=reason)],
        data={"kind": like.kind, "feasible": False, "reason": reason},
    )


def compared(title: str | None, results: dict[str, Findings]) -> Findings:
    first = next(iter(results.values()))
    failed = [name for name, result in results.items() if not result.feasible]
    mixed = len({result.currency for result in results.values()}) > 1
    columns = {
        fact.key: Column(key=fact.key, label=fact.label, unit=fact.unit)
        for result in sorted(results.values(), key=lambda result: not result.feasible)
        for fact in result.facts
    }
    records = [
        {"case": name, "currency": result.currency, **{fact.key: fact.value for fact in result.facts}}
        for name, result in results.items()
    ]
    leading = [Column(key="case", label="Case"), *([Column(key="currency", label="Currency")] if mixed else [])]
    comparison = table("cases", "The cases compared", [*leading, *columns.values()], records, brief=len(records))
    headline, remarks = _summary(results)
    few, overlay = len(results) <= _MOST_DESCRIBED, len(results) <= _MOST_OVERLAID and not mixed
    figures = _overlaid(results) if overlay else _ranked(comparison)
    return Findings(
        kind=first.kind,
        title=title or first.title,
        currency="money" if mixed else first.currency,
        money="each case's own currency" if mixed else first.money,
        feasible=len(failed) < len(results),
        headline=headline,
        remarks=[*remarks, *(_own_remarks(results) if few else [])],
        tables=[comparison, *_stacked(results)],
        figures=[*figures, *(_own_figures(results) if few and not mixed else [])],
        files={
            f"-{number}.".join(name.split(".")): text
            for number, result in enumerate(results.values(), 1)
            for name, text in (result.chosen or result).files.items()
        },
        chosen_by_case={
            str(number): result.chosen.model_copy(update={"title": name, "figures": [], "files": {}, "data": {}})
            for number, (name, result) in enumerate(results.items(), 1)
            if result.chosen and len(results) <= _MOST_WORKBOOKS
        },
        warnings=_warnings(results),
        data={**_shared_heading(results), "cases": [{**result.data, "name": name} for name, result in results.items()]},
    )


def _shared_heading(results: dict[str, Findings]) -> dict[str, object]:
    """Null where the cases differ."""
    given = {key: {result.data[key] for result in results.values() if key in result.data} for key in HEADING_KEYS}
    return {key: values.pop() if len(values) == 1 else None for key, values in given.items()}


def _listed(cases: list[str]) -> str:
    return "; ".join(cases) if len(cases) <= _MOST_OVERLAID else f"{len(cases)} cases, such as {cases[0]}"


def _warnings(results: dict[str, Findings]) -> list[str]:
    """Each is given once, and names its cases unless it holds in all of them."""
    cases: dict[str, list[str]] = {}
    for name, result in results.items():
        for warning in dict.fromkeys(result.warnings):
            cases.setdefault(warning, []).append(name)
    return [text if len(names) == len(results) else f"In {_listed(names)}: {text}" for text, names in cases.items()]


def _summary(results: dict[str, Findings]) -> tuple[str, list[str]]:
    """The commonest answer leads, and the others follow if they are few."""
    answers: dict[str, list[str]] = {}
    for name, result in results.items():
        answers.setdefault(result.headline, []).append(name)
    (commonest, names), *others = sorted(answers.items(), key=lambda answer: -len(answer[1]))
    failed = sum(not result.feasible for result in results.values())
    tally = [f"No design is feasible in {failed} of the cases."] if failed and others else []

    if not others:
        return f"In every case: {commonest}", []
    if len(names) == 1 or len(others) >= _MOST_OVERLAID:
        each = (
            [f"{_listed(cases)}: {answer}" for answer, cases in answers.items()]
            if len(answers) <= _MOST_OVERLAID
            else []
        )
        return f"The {len(results)} cases have {len(answers)} different answers.", each + tally
    rest = [f"In {_listed(cases)}: {answer}" for answer, cases in others]
    return f"In {len(names)} of {len(results)} cases: {commonest}", rest + tally


def _own_remarks(results: dict[str, Findings]) -> list[str]:
    """What every case says is said once, and the rest is one paragraph for each case."""
    said = {name: result.remarks for name, result in results.items() if result.feasible}
    shared = [remark for remark in next(iter(said.values()), []) if all(remark in others for others in said.values())]
    paragraphs = {"In every case" if len(said) == len(results) else "In every feasible case": shared}
    paragraphs |= {name: [remark for remark in own if remark not in shared] for name, own in said.items()}
    return [f"{whose}: {' '.join(remarks)}" for whose, remarks in paragraphs.items() if remarks]


def _own_figures(results: dict[str, Findings]) -> list[Figure]:
    """Each case's leading figures that cannot be overlaid, with like beside like."""
    groups: dict[str, list[Figure]] = {}
    for at, (name, result) in enumerate(results.items(), 1):
        for figure in [figure for figure in result.figures if not figure.comparable][:_LEADING_FIGURES]:
            named = {"name": f"{figure.name}_{at}", "title": f"{figure.title}: {name}"}
            groups.setdefault(figure.name, []).append(figure.model_copy(update=named))
    return [figure for group in groups.values() for figure in group]


def _overlaid(results: dict[str, Findings]) -> list[Figure]:
    """Each comparable figure, with one series for each case."""
    figures: dict[str, Figure] = {}
    for name, result in results.items():
        for figure in (figure for figure in result.figures if figure.comparable):
            merged = figures.setdefault(figure.name, figure.model_copy(update={"series": [], "marks": []}))
            series = figure.series[0]
            joined = series.style == "points" and len(series.x) <= _MOST_OVERLAID  # so that the eye can follow a case
            merged.series.append(
                series.model_copy(update={"name": name, **({"style": "line-and-points"} if joined else {})})
            )
    for figure in figures.values():
        if all((series.x, series.y) == (figure.series[0].x, figure.series[0].y) for series in figure.series):
            figure.series[:] = [figure.series[0].model_copy(update={"name": "Every case"})]
    return list(figures.values())


def _ranked(comparison: Table) -> list[Figure]:
    """For many cases: the objective of each."""
    keys = [column.key for column in comparison.columns]
    if "objective" not in keys:
        return []
    at = keys.index("objective")
    rows = sorted((row for row in comparison.rows if row[at] is not None), key=lambda row: row[at])
    series = Series(name="Cases", x=[row[0] for row in rows], y=[row[at] for row in rows], style="bars")
    y = comparison.columns[at]
    return [
        Figure(
            name="cases",
            title=f"{y.label} by case",
            kind="ranking",
            x=Column(key="case", label=""),
            y=y,
            series=[series],
        )
    ]


def _stacked(results: dict[str, Findings]) -> list[Table]:
    """Each of the kind's own tables, with every case's rows under a `case` column."""
    parts: dict[str, list[tuple[str, Table]]] = {}
    for name, result in results.items():
        for part in result.all_tables:
            parts.setdefault(part.name, []).append((name, part))
    own = {part.name for result in results.values() for part in result.tables}
    stacked = []
    for name, tables in parts.items():
        columns = {column.key: column for _, part in tables for column in part.columns}
        records = [{"case": case, **record} for case, part in tables for record in part.records]
        if name == "assumptions":
            records = _without_repeats(records, len(tables))
        like = tables[0][1]
        printed = name == "assumptions" or (name in own and like.printed and len(records) <= _MOST_ROWS_PRINTED)
        stacked.append(
            table(
                name,
                like.title,
                [Column(key="case", label="Case"), *columns.values()],
                records,
                caption=like.caption,
                printed=printed,
            )
        )
    return stacked


def _without_repeats(records: list[dict[str, object]], cases: int) -> list[dict[str, object]]:
    """An assumption that every case shares is listed once."""
    groups: dict[str, list[dict[str, object]]] = {}
    for record in records:
        groups.setdefault(repr((record["path"], record["value"], record["origin"])), []).append(record)
    return [
        {**group[0], "case": "all" if len(group) == cases else "; ".join(str(record["case"]) for record in group)}
        for group in groups.values()
    ]
