"""The Cytoscape Exchange format, versions 1 and 2."""

from typing import Any

from gm.io.markup.attributed import check_one_graph
from gm.io.markup.bounds import check_memory

Records = list[dict[str, Any]]
_VALUE_BYTES = 100


def cx_records(fragments: Records, name: str) -> tuple[Records, Records] | None:
    """The vertices and the edges, each with its attributes under "data"."""
    aspects: dict[str, Records] = {}
    for fragment in fragments:
        for key, elements in fragment.items():
            if isinstance(elements, list) and all(isinstance(e, dict) for e in elements):
                aspects.setdefault(key, []).extend(elements)
            elif key in ("nodes", "edges"):
                return None
    check_one_graph(max(len(aspects.get("cySubNetworks", ())), 1), name)
    for kind in ("node", "edge"):
        _fill(aspects, kind, name)
    return aspects.get("nodes", []), aspects.get("edges", [])


def _fill(aspects: dict[str, Records], kind: str, file: str) -> None:
    """Give each record its attributes, under their full names."""
    records = aspects.get(f"{kind}s", [])
    aliases = {"n": "name", "r": "represents", "i": "interaction"}
    defaults: dict[str, object] = {}
    for declarations in aspects.get("attributeDeclarations", ()):
        declared = declarations.get(f"{kind}s")
        for name, about in declared.items() if isinstance(declared, dict) else ():
            if isinstance(about, dict):
                aliases[str(about.get("a", name))] = name
                defaults |= {name: about["v"]} if "v" in about else {}
    check_memory(_VALUE_BYTES * len(defaults) * len(records), file)
    for record in records:
        own = record.pop("v", None)
        given = own if isinstance(own, dict) else {k: record[k] for k in "nri" if k in record}
        record["data"] = defaults | {aliases.get(key, key): value for key, value in given.items()}
    by_id = {str(record.get("@id")): record for record in records}
    for attribute in aspects.get(f"{kind}Attributes", ()):
        owners = attribute.get("po")
        for owner in owners if isinstance(owners, list) else [owners]:
            if str(owner) in by_id:
                by_id[str(owner)]["data"][str(attribute.get("n"))] = attribute.get("v")
