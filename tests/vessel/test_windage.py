import numpy as np
import pytest
import shapely

from onboard.vessel.outlines import profile_of, united
from onboard.vessel.windage import above


@pytest.mark.parametrize("seed", range(5))
def test_the_area_above_the_water_is_what_shapely_clips(seed):
    """A ragged outline, in either order, with two stacks that may overlap it, each other, or neither."""
    draw = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)[:: draw.choice([1, -1])]
    corners_m = np.column_stack([np.cos(angles), np.sin(angles)]) * draw.uniform(1, 5, (12, 1)) + [8, 2]
    boxes = [shapely.box(x_m, z_m, x_m + 3, z_m + 1) for x_m, z_m in draw.uniform(0, 8, (2, 2))]
    for stacks in ([], boxes):
        side_view = [profile_of(corners_m.tolist()).outline_m, *(list(box.exterior.coords) for box in stacks)]
        side_view = united(side_view) if stacks else side_view
        for level_m in (-9, 0, 2, 2.7):
            clipped = shapely.union_all([shapely.Polygon(corners_m), *stacks]) & shapely.box(-99, level_m, 99, 99)
            area_m2, centre_m = above(side_view, level_m)
            assert (area_m2, *centre_m) == pytest.approx((clipped.area, *clipped.centroid.coords[0]), abs=1e-9)
        assert above(side_view, 20)[0] == 0
