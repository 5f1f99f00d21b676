"""The findings of a study's cases, set side by side."""

from owopt.studies.findings import Column, Fact, Figure, Findings, Series, Table, table
from owopt.studies.heading import HEADING_KEYS
from owopt.studies.joining import is_from, joined
from owopt.studies.offtake import CAUTION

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
    own_facts = {
        name: (
            [Column(key=fact.key, label=fact.label, unit=fact.unit) for fact in result.facts],
            [{fact.key: fact.value for fact in result.facts}],
        )
        for name, result in sorted(results.items(), key=lambda case: not case[1].feasible)
    }
    columns, by_case = joined(own_facts)
    records = [{"case": name, "currency": result.currency, **by_case[name][0]} for name, result in results.items()]
    leading = [Column(key="case", label="Case"), *([Column(key="currency", label="Currency")] if mixed else [])]
    comparison = table("cases", "The cases compared", [*leading, *columns], records, brief=len(records))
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
        remarks=[*remarks, *(_own_remarks(results) if few else _cautions(results))],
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


def _said_of(cases: str, headline: str) -> str:
    """One sentence, with one colon at most."""
    opening, colon, rest = headline.partition(": ")
    if opening == "Best design":
        return f"In {cases}, the best design is {rest}"
    return f"{headline} That is in {cases}." if colon else f"In {cases}: {headline}"


def _named(cases: list[str]) -> str:
    """A grid's names hold commas, so those are quoted."""
    if len(cases) > _MOST_OVERLAID:
        return _listed(cases)
    *others, last = (f'"{name}"' if "," in name else name for name in cases)
    return f"cases {', '.join(others)} and {last}" if others else f"case {last}"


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
        return _said_of("every case", commonest), []
    if len(names) == 1 or len(others) >= _MOST_OVERLAID:
        each = (
            [_said_of(_named(cases), answer) for answer, cases in answers.items()]
            if len(answers) <= _MOST_OVERLAID
            else []
        )
        return f"The {len(results)} cases have {len(answers)} different answers.", each + tally
    rest = [_said_of(_named(cases), answer) for answer, cases in others]
    return _said_of(f"{len(names)} of {len(results)} cases", commonest), rest + tally


def _cautions(results: dict[str, Findings]) -> list[str]:
    """The one remark that is kept however many cases there are."""
    cases = [name for name, result in results.items() if CAUTION in result.remarks]
    return [CAUTION if len(cases) == len(results) else _said_of(_named(cases), CAUTION)] if cases else []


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
    """Each comparable figure, with one series for each case. Only cases that have the same axes share one."""
    figures: dict[tuple[str, Column, Column], Figure] = {}
    for at, (name, result) in enumerate(results.items(), 1):
        for figure in (figure for figure in result.figures if figure.comparable):
            taken = any(other.name == figure.name for other in figures.values())
            empty = {"name": f"{figure.name}_{at}" if taken else figure.name, "series": [], "marks": []}
            merged = figures.setdefault((figure.name, figure.x, figure.y), figure.model_copy(update=empty))
            merged.series.append(figure.series[0].model_copy(update={"name": name}))
    feasible = sum(result.feasible for result in results.values())
    for key, figure in figures.items():
        first, *others = figure.series
        if len(figure.series) >= feasible and all((series.x, series.y) == (first.x, first.y) for series in others):
            figure.series[:] = [first.model_copy(update={"name": "Every case"})]
        elif not others:  # one series has no legend
            figures[key] = figure.model_copy(update={"title": f"{figure.title}: {first.name}"})
    return list(figures.values())


def _ranked(comparison: Table) -> list[Figure]:
    """For many cases: the objective of each, among those that have it in the same unit."""
    figures = []
    for at, y in enumerate(comparison.columns):
        if is_from(y, "objective"):
            rows = sorted((row for row in comparison.rows if row[at] is not None), key=lambda row: row[at])
            series = Series(name="Cases", x=[row[0] for row in rows], y=[row[at] for row in rows], style="bars")
            name, x = y.key.replace("objective", "cases"), Column(key="case", label="")
            figures.append(Figure(name=name, title=f"{y.label} by case", kind="ranking", x=x, y=y, series=[series]))
    return figures


def _stacked(results: dict[str, Findings]) -> list[Table]:
    """Each of the kind's own tables, with every case's rows under a `case` column."""
    parts: dict[str, list[tuple[str, Table]]] = {}
    for name, result in results.items():
        for part in result.all_tables:
            parts.setdefault(part.name, []).append((name, part))
    own = {part.name for result in results.values() for part in result.tables}
    stacked = []
    for name, tables in parts.items():
        columns, by_case = joined({case: (part.columns, part.records) for case, part in tables})
        records = [{"case": case, **record} for case, own in by_case.items() for record in own]
        if name == "assumptions":
            records = _without_repeats(records, len(tables))
        like = tables[0][1]
        printed = name == "assumptions" or (name in own and like.printed and len(records) <= _MOST_ROWS_PRINTED)
        stacked.append(
            table(
                name,
                like.title,
                [Column(key="case", label="Case"), *columns],
                records,
                caption=like.caption if all(part.caption == like.caption for _, part in tables) else "",
                printed=printed,
            )
        )
    return stacked


def _without_repeats(records: list[dict[str, object]], cases: int) -> list[dict[str, object]]:
    """An assumption that every case shares is listed once, and a path's other values follow its first."""
    order = {path: at for at, path in enumerate(dict.fromkeys(record["path"] for record in records))}
    groups: dict[str, list[dict[str, object]]] = {}
    for record in sorted(records, key=lambda record: order[record["path"]]):
        groups.setdefault(repr((record["path"], record["value"], record["origin"])), []).append(record)
    return [
        {**group[0], "case": "all" if len(group) == cases else "; ".join(str(record["case"]) for record in group)}
        for group in groups.values()
    ]
