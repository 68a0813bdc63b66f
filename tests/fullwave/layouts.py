"""Small geometries, in mm."""

from optsynth.fullwave.geometry import read_board
from optsynth.fullwave.openems.simulation import plan_runs


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def port(x, y, width, direction):
    return {"x": x, "y": y, "width": width, "direction": direction}


def line(width=1.1, length=8.0):
    ports = [port(0, 0, width, "+x"), port(length, 0, width, "-x")]
    return {"polygons": [box(0, -width / 2, length, width / 2)], "vias": [], "ports": ports}


def stub(length=6.0, at=4.0):
    geometry = line()
    geometry["polygons"].append(box(at - 0.4, 0, at + 0.4, length))
    return geometry


def coupler(width=1.0, gap=0.15, length=8.0):
    y = (width + gap) / 2
    strips = [box(0, gap / 2, length, gap / 2 + width), box(0, -gap / 2 - width, length, -gap / 2)]
    ends = [(0, y, "+x"), (length, y, "-x"), (0, -y, "+x"), (length, -y, "-x")]
    return {"polygons": strips, "ports": [port(x, y, width, direction) for x, y, direction in ends]}


def series_part(width=1.1, length=8.0, gap=0.5):
    geometry = line(width, length)
    ends = [(0, (length - gap) / 2), ((length + gap) / 2, length)]
    geometry["polygons"] = [box(left, -width / 2, right, width / 2) for left, right in ends]
    geometry["parts"] = [{"name": "c1", "length": gap, **port(length / 2, 0, width, "+x")}]
    return geometry


def turned(geometry):
    """A quarter turn anticlockwise."""
    turn = {"+x": "+y", "+y": "-x", "-x": "-y", "-y": "+x"}
    result = {"polygons": [[[-y, x] for x, y in polygon] for polygon in geometry["polygons"]]}
    for key in ("ports", "parts", "vias"):
        result[key] = [{**item, "x": -item["y"], "y": item["x"]} for item in geometry.get(key, [])]
    for item in result["ports"] + result["parts"]:
        item["direction"] = turn[item["direction"]]
    return result


def planned(geometry, height=0.5e-3, er=3.66, top=10e9, refine=1.0):
    return plan_runs(read_board(geometry), er, height, top, refine)
