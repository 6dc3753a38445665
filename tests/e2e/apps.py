"""Writes small Power Apps, as sources and as packages."""

import json
import zipfile
from pathlib import Path
from typing import Any

from harness import check

IDS = {"button": "Classic/Button", "text": "Classic/TextInput", "dropdown": "Classic/DropDown"}


def control(name: str, kind: str, *children: Any, **properties: str) -> dict[str, Any]:
    """`kind` is a template's name, "screen", "appinfo", "component", or "of:" and a component."""
    return {"name": name, "kind": kind, "children": children, "properties": properties}


def screen(name: str, *children: Any, **properties: str) -> dict[str, Any]:
    return control(name, "screen", *children, **properties)


def app(**properties: str) -> dict[str, Any]:
    return control("App", "appinfo", **properties)


def component(
    name: str, custom: dict[str, str], *children: Any, sees_app: bool = False, **properties: str
) -> Any:
    return control(name, "component", *children, **properties) | {
        "custom": custom,
        "sees_app": sees_app,
    }


def yaml_of(each: dict[str, Any]) -> list[str]:
    kind, lines = each["kind"], []
    if kind.startswith("of:"):
        lines += ["Control: CanvasComponent", f"ComponentName: {kind[3:]}"]
    elif kind == "component":
        lines += [
            "DefinitionType: CanvasComponent",
            f"AccessAppScope: {str(each['sees_app']).lower()}",
        ]
        lines += ["CustomProperties:"] * bool(each["custom"])
        for name, word in each["custom"].items():
            lines += [f"  {name}:", "    PropertyKind: Input", f"    DataType: {word}"]
    elif kind not in ("screen", "appinfo"):
        lines += [f"Control: {IDS.get(kind, kind[0].upper() + kind[1:])}"]
    lines += ["Properties:"] * bool(each["properties"])
    for name, formula in each["properties"].items():
        lines += [f"  {name}: |-", f"    ={formula}"]
    lines += ["Children:"] * bool(each["children"])
    for child in each["children"]:
        lines += [f"  - {child['name']}:", *(f"      {line}" for line in yaml_of(child))]
    return lines


def write_sources(folder: Path, *tops: Any) -> Path:
    (folder / "Src").mkdir(parents=True, exist_ok=True)
    for top in tops:
        section = {"screen": ["Screens:"], "component": ["ComponentDefinitions:"]}.get(
            top["kind"], []
        )
        indent = "  " * len(section)
        lines = [
            *section,
            f"{indent}{top['name']}:",
            *(f"{indent}  {line}" for line in yaml_of(top)),
        ]
        (folder / "Src" / f"{top['name']}.pa.yaml").write_text("\n".join(lines) + "\n")
    return folder


def json_of(each: dict[str, Any]) -> dict[str, Any]:
    kind = each["kind"]
    template: dict[str, Any] = {"Name": kind}
    if kind == "component" or kind.startswith("of:"):
        template = {
            "Id": "a/Component",
            "Name": "id-" + (kind[3:] if kind != "component" else each["name"]),
        }
        custom = [
            {"Name": name, "PropertyDataTypeKey": word}
            for name, word in each.get("custom", {}).items()
        ]
        template |= {"IsComponentDefinition": kind == "component", "CustomProperties": custom}
    return {
        "Name": each["name"],
        "Template": template,
        "AllowAccessToGlobals": each.get("sees_app", True),
        "Rules": [
            {"Property": name, "InvariantScript": text} for name, text in each["properties"].items()
        ],
        "Children": [json_of(child) for child in each["children"]],
    }


def references(data: Any = (), media: Any = ()) -> dict[str, Any]:
    return {
        "References/DataSources.json": {"DataSources": list(data)},
        "References/Resources.json": {"Resources": [{"Name": name} for name in media]},
    }


def write_package(
    path: Path, *tops: Any, data: Any = (), media: Any = (), parts: Any = None
) -> Path:
    controls = {f"Controls/{i}.json": {"TopParent": json_of(top)} for i, top in enumerate(tops)}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in (controls | references(data, media) | (parts or {})).items():
            archive.writestr(
                name.replace("/", "\\"), part if isinstance(part, str) else json.dumps(part)
            )
    return path


def marked(*arguments: Any) -> list[str]:
    """Each problem's code and the text that it marks."""
    return [
        f"{each['code']} {each['formula'][each['span']['start'] : each['span']['end']]}"
        for each in check(*arguments)
    ]
