import itertools
import math
from dataclasses import replace

import pytest
import shapely

from optsynth.layout.drawing import draw
from optsynth.layout.regions import polygons_in, unite
from optsynth.layout.stitching import Stitching
from tests.layout import circuits as c
from tests.layout.circuits import BOARD, MM, limits

GCPW = replace(BOARD, medium="gcpw")
FENCE = Stitching(pitch=2 * MM, diameter=0.3 * MM)
CIRCUITS = {
    "steps": c.chain((1.11, 3), (4, 2), (0.3, 6), (1.11, 3)),
    "shorted stub": c.single_stub(4, 1, 5, end="short"),
    "branchline": c.branchline(),
    "coupled": c.coupled_filter(),
    "assorted": c.assorted(),
}


def fence_of(layout):
    return [(via.x, via.y) for via in layout.vias if via.element == "stitching"]


@pytest.mark.parametrize("circuit", CIRCUITS.values(), ids=CIRCUITS)
def test_every_side_ground_is_stitched_with_vias_that_can_be_drilled(circuit):
    layout = draw(circuit, GCPW, FENCE)
    vias, pour = fence_of(layout), unite(layout.pour)
    assert all(ground.intersects(shapely.MultiPoint(vias)) for ground in polygons_in(pour))
    assert all(pour.contains(shapely.Point(via).buffer(0.299 * MM)) for via in vias)
    holes = [(via.x, via.y) for via in layout.vias]
    assert min(math.dist(*pair) for pair in itertools.combinations(holes, 2)) >= 0.7 * MM
    # No point of the ground is far enough from a via to resonate.
    edge = shapely.points(shapely.get_coordinates(pour.boundary.segmentize(0.2 * MM)))
    assert shapely.distance(edge, shapely.MultiPoint(vias)).max() < 1.25 * FENCE.pitch
    assert not any("stitching" in warning for warning in layout.warnings)


def test_a_line_has_a_row_of_vias_on_each_side_within_the_pitch():
    vias = fence_of(draw(c.chain((1, 20)), GCPW, FENCE))
    for side in (-1, 1):
        row = sorted(via for via in vias if side * via[1] > 0)
        assert [y for _, y in row] == pytest.approx([side * (0.5 + 0.2 + 0.3) * MM] * 11, abs=1e-6)
        assert max(b[0] - a[0] for a, b in itertools.pairwise(row)) <= FENCE.pitch


def test_there_is_no_stitching_without_a_ground_plane_or_without_vias():
    assert Stitching.of(GCPW, limits()) is not None
    assert Stitching.of(replace(BOARD, medium="cpw"), limits()) is None
    assert Stitching.of(GCPW, limits(vias=False)) is None
