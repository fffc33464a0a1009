"""JSON and JSON Lines as Python values, within limits."""

import json
import re
from typing import Any

import numpy as np

from gm.errors import GraphError
from gm.graph.ids import chunks
from gm.io.markup.bounds import check_depth, check_memory
from gm.io.markup.streaming import whole
from gm.io.source import ByteSource

_COMMENTS = re.compile(rb"(?:\s++|[#%].*+)*+")
_GAP = re.compile(r"\s*+")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_CONTAINER_BYTES, _VALUE_BYTES = 300, 100
_BATCH = 1 << 16


def load_json(source: ByteSource, encoding: str | None) -> list[Any]:
    """Every value at the top level."""
    # Comments above the text become blank lines, which keeps the lines' numbers.
    data = _COMMENTS.sub(lambda top: b"\n" * top[0].count(b"\n"), whole(source, encoding), count=1)
    _check_structure(data, source.name)
    text = data.decode()
    del data
    decoder, values, position = json.JSONDecoder(strict=False), [], 0
    try:
        while (gap := _GAP.match(text, position)) and gap.end() < len(text):
            value, position = decoder.raw_decode(text, gap.end())
            values.append(value)
            if len(values) % _BATCH == 0:
                check_memory(_BATCH * _VALUE_BYTES, source.name)
        if _SURROGATE.search(text):
            json.dumps(values, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        why = "it ends early" if error.pos >= len(text.rstrip()) else error.msg.lower()
        raise GraphError(
            f"{source.name}, line {error.lineno}, column {error.colno} is not valid JSON "
            f"({why.removesuffix(' at')}); correct it, or export it again"
        ) from None
    except UnicodeEncodeError:
        raise GraphError(
            f"{source.name} has a \\u escape for half a character; correct or remove it"
        ) from None
    except ValueError:
        raise GraphError(
            f"{source.name} has an integer past Python's limit of digits; write it as a string"
        ) from None
    return values


def _check_structure(data: bytes, name: str) -> None:
    """Bound the depth and the memory beforehand, since the decoder does neither."""
    marks = data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    codes = np.frombuffer(marks, np.uint8)
    depth = quotes = needed = 0
    for part in chunks(len(codes)):
        seen = quotes + np.cumsum(codes[part] == ord('"'))
        outside = codes[part][seen % 2 == 0]
        opens = (outside == ord("[")) | (outside == ord("{"))
        closes = (outside == ord("]")) | (outside == ord("}"))
        depths = depth + np.cumsum(opens.astype(np.int64) - closes)
        check_depth(int(depths.max(initial=0)), name)
        depth, quotes = int(depths[-1]) if len(depths) else depth, int(seen[-1])
        needed += _CONTAINER_BYTES * int(opens.sum())
        needed += _VALUE_BYTES * int((outside == ord(",")).sum())
    check_memory(needed + 2 * len(data), name)
