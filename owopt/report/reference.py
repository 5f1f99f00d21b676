"""The schemas as JSON Schema for editors, and as the input reference in the docs."""

import json
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel, BeforeValidator
from pydantic.json_schema import models_json_schema

from owopt.inputs.fields import FieldFacts, facts_at, keys_of, switch
from owopt.inputs.library import Entry, bundled_library
from owopt.inputs.paths import Keys
from owopt.inputs.schema.model import Inputs
from owopt.inputs.sources import TABLES
from owopt.inputs.turbines import reference_turbines
from owopt.studies import kinds
from owopt.studies.schema import Study
from owopt.studies.transaction.schema import PRESET_RATES
from owopt.valuation.outputs import OUTPUTS


def _study_schemas() -> dict[type[BaseModel], list[str]]:
    schemas: dict[type[BaseModel], list[str]] = {}
    for name in kinds.MODULES:
        schemas.setdefault(kinds.kind_named(name).schema, []).append(name)
    return schemas


def _allow(block: dict[str, Any], key: str, *others: dict[str, Any]) -> None:
    own = dict(block["properties"][key])
    block["properties"][key] = {"description": own.pop("description", ""), "anyOf": [own, *others]}


def _blocks_within(roots: list[type[BaseModel]]) -> list[type[BaseModel]]:
    blocks = list(roots)
    for block in blocks:
        inner = [found for field in block.model_fields.values() for found in _blocks_in(field.annotation)]
        blocks += [found for found in dict.fromkeys(inner) if found not in blocks]
    return blocks


def _allow_short_fields(block: type[BaseModel], definition: dict[str, Any]) -> None:
    """`true` for a block, and one item for a list, wherever the field is read that way."""
    for key, field in zip(keys_of(block), block.model_fields.values(), strict=True):
        readers: list[Any] = [note.func for note in field.metadata if isinstance(note, BeforeValidator)]
        item = definition["properties"][key].get("items")
        if switch in readers:
            _allow(definition, key, {"type": "boolean"})
        elif item and any(read("one") == ["one"] for read in readers):
            _allow(definition, key, item)


def _allow_short_blocks(definitions: dict[str, Any]) -> None:
    for name in ("ioannou", "rina", "parametric"):
        _allow(definitions["Formulas"], name, {"type": "boolean"})
    _allow(definitions["Costs"], "formulas", {"enum": ["ioannou", "rina", "parametric"]})
    _allow(definitions["Inputs"], "turbine", {"enum": list(reference_turbines())})
    _allow(definitions["SurrogateStudy"], "factors", {"type": "array", "items": {"type": "string"}})
    short: dict[str, list[dict[str, Any]]] = {
        "Goal": [{"type": "string"}],
        "Investor": [{"type": "number"}, {"enum": list(PRESET_RATES)}],
        "Criterion": [{"enum": ["high", "low", None]}],
        "FactorRange": [{"type": "null"}],
    }
    for name, forms in short.items():
        definitions[name] = {"anyOf": [definitions[name], *forms]}


def json_schema() -> dict[str, Any]:
    """One schema for models and studies alike, as files are written: defaults and shorthand allowed."""
    studies = _study_schemas()
    roots: list[type[BaseModel]] = [Inputs, *studies]
    blocks = _blocks_within(roots)
    references, schema = models_json_schema([(block, "validation") for block in blocks])
    definitions = schema["$defs"]
    by_block = {block: definitions[references[block, "validation"]["$ref"].rpartition("/")[2]] for block in blocks}

    def holder(keys: Keys) -> dict[str, Any]:
        block = facts_at(Inputs, keys[:-1]).block
        return by_block[block] if block else {}

    # Any key that the library, a windIO file or a reference turbine can give may be left out.
    for keys in (*bundled_library(), ("turbine", "rated_mw"), ("turbine", "rotor_m"), ("turbine", "hub_m")):
        for end in range(1, len(keys) + 1):
            block = holder(keys[:end])
            block["required"] = [key for key in block.get("required", []) if key != keys[end - 1]]
    for keys in TABLES:
        _allow(holder(keys), keys[-1], {"type": "string"}, {"type": "object", "required": ["file"]})
    for study, names in studies.items():
        by_block[study]["properties"]["kind"] = {"enum": names}
    for kind, definition in by_block.items():
        _allow_short_fields(kind, definition)
    _allow_short_blocks(definitions)
    options = [{"$ref": f"#/$defs/{block.__name__}"} for block in roots]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "owopt model or study",
        "anyOf": options,
        **schema,
    }


def _inner_blocks(facts: FieldFacts) -> dict[type[BaseModel], str]:
    """The blocks that a field may hold, each with how its keys are reached."""
    blocks: dict[type[BaseModel], str] = {}
    for kind in facts.kinds:
        if typing.get_origin(kind) in (dict, tuple):
            named = typing.get_origin(kind) is dict
            for block in _blocks_in(typing.get_args(kind)[1 if named else 0]):
                blocks.setdefault(block, ".NAME" if named else "[]")
    if facts.block:
        blocks.setdefault(facts.block, "")
    return blocks


def _blocks_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in typing.get_args(annotation):
        yield from _blocks_in(part)


def _walk(block: type[BaseModel], prefix: str, within: tuple[type, ...] = ()) -> Iterator[tuple[str, FieldFacts, Any]]:
    if block in within:  # a block that holds its own kind is listed once
        return
    for (key, facts), field in zip(keys_of(block).items(), block.model_fields.values(), strict=True):
        yield prefix + key, facts, field.default
        for inner, suffix in _inner_blocks(facts).items():
            yield from _walk(inner, f"{prefix}{key}{suffix}.", (*within, block))


def _default(entry: Entry | None, own: Any) -> str:
    if entry is None:
        return f"`{json.dumps(own)}`" if isinstance(own, bool | int | float | str) else ""
    figure = entry.figure
    if isinstance(figure.value, dict) and not figure.by:
        return f"{len(figure.value)} values"
    value = (
        f"{figure.value:,.10g}"
        if type(figure.value) in (int, float)
        else json.dumps(figure.value).replace('"', "").strip("{}")
    )
    return f"{value} {figure.currency} {figure.price_year}" if figure.currency else value


def _meaning(facts: FieldFacts) -> str:
    choices = [
        str(choice)
        for kind in facts.kinds
        if typing.get_origin(kind) is typing.Literal
        for choice in typing.get_args(kind)
    ]
    notes = [facts.description, (facts.block.__doc__ or "") if facts.block and "__doc__" in vars(facts.block) else ""]
    notes += [f"One of {', '.join(f'`{choice}`' for choice in choices)}."] if len(choices) > 1 else []
    return " ".join(" ".join(notes).split()).replace("|", "\\|")


def _study_sections() -> Iterator[str]:
    def rows(schema: type[BaseModel]) -> list[str]:
        return [f"| `{path}` | {_meaning(facts)} | {_default(None, own)} |" for path, facts, own in _walk(schema, "")]

    heading, common = ["", "| Key | Meaning | Default |", "|---|---|---|"], rows(Study)
    yield from ["", "## Every study", *heading, *common]
    for schema, names in _study_schemas().items():
        title = f"## Study kind {' and '.join(f'`{name}`' for name in names)}"
        yield from ["", title, *heading, *(row for row in rows(schema) if row not in common)]


def markdown() -> str:
    """docs/inputs.md."""
    library = bundled_library()
    lines = [
        "# Input reference",
        "",
        "Generated from the schemas and the library by `make docs`. Shares and rates are fractions. Prices are shown",
        "as their sources give them, and are converted to the model's money ([library.md](library.md) also names the",
        "sources). A number marked † cannot be made uncertain; nor can a count, a choice or a position.",
    ]
    heading = ["", "| Path | Meaning | Default | Source |", "|---|---|---|---|"]
    sections: dict[str, list[str]] = {}
    for path, facts, own in _walk(Inputs, ""):
        entry = library.get(tuple(path.split(".")))
        figure = entry.figure if entry else None
        source = (
            ", ".join(filter(None, [figure.source, figure.note, "calibrated" * figure.calibrated])) if figure else ""
        )
        top = path.partition(".")[0].removesuffix("[]")
        section = f"`{top}`" if _inner_blocks(facts_at(Inputs, (top,))) else "The model"
        row = f"| `{path}`{' †' * bool(facts.fixed)} | {_meaning(facts)} | {_default(entry, own)} | {source} |"
        sections.setdefault(section, []).append(row)
    for section in sorted(sections, key=lambda name: name != "The model"):
        lines += ["", f"## {section}", *heading, *sections[section]]
    lines += _study_sections()
    lines += [
        "",
        "## Outputs",
        "",
        "Goals, constraints and `show` take these, and `costs.items.NAME` for any item. The last part of a name",
        "serves alone, as in `npv`.",
        "",
    ]
    lines += ["| Output | Meaning | Unit | Worst when |", "|---|---|---|---|"]
    for name, output in OUTPUTS.items():
        if not name.startswith("costs.items."):
            lines.append(f"| `{name}` | {output.label} | {output.unit.replace('¤', 'money')} | {output.worst} |")
    return "\n".join(lines) + "\n"


def write_markdown(path: str) -> None:
    Path(path).write_text(markdown(), encoding="utf-8")
