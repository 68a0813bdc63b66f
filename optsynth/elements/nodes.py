"""The nodes that have a meaning: the ground, and the ports p1, p2 and so on."""

import re

GROUND = "gnd"
_PORT = re.compile(r"p([1-9]\d*)")


def port_node(number: int) -> str:
    return f"p{number}"


def port_number(node: str) -> int | None:
    match = _PORT.fullmatch(node)
    return int(match[1]) if match else None
