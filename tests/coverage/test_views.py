"""Views, values and gradients, against line-of-sight tests, set algebra and simulation."""

from itertools import product

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import affinity

from osp_teach import coverage
from osp_teach.coverage import Camera, Scene

seeds = st.integers(0, 10_000)
ROOM = shapely.box(0, 0, 4, 3)


def by_shadows(scene, camera, position, direction):
    """The view as a sector less the shadow of every wall, with no angular sweep."""
    eye = complex(*position)
    rim = eye + camera.range * np.exp(1j * (direction + np.linspace(-0.5, 0.5, 900) * camera.angle))
    outline = rim[:-1] if camera.angle == 2 * np.pi else np.append(rim, eye)
    view = shapely.Polygon(np.column_stack([outline.real, outline.imag])) & scene.free
    for a, b in zip(scene.starts - eye, scene.ends - eye, strict=True):
        if abs((a.conjugate() * b).imag) < 1e-9:  # the camera's own wall hides a half-plane
            if (a.conjugate() * b).real > 0:
                continue
            far = 50 * np.sign(b) * np.array([1, 1 - 1j, -1 - 1j, -1])
        else:
            far = 50 * np.sign([b, np.sign(a) + np.sign(b), a])
        shadow = eye + np.array([a, b, *far])
        hidden = shapely.MultiPoint(np.column_stack([shadow.real, shadow.imag])).convex_hull
        view -= hidden.buffer(1e-7, join_style="mitre")
    return view


@given(seeds)
def test_each_view_is_the_sector_less_the_shadows(random_case, seed):
    scene, *placement = random_case(seed)
    views = coverage.visible_polygons(scene, *placement)
    for view, pose in zip(views, zip(*placement, strict=True), strict=True):
        assert view.is_valid
        assert (view ^ by_shadows(scene, *pose)).area < 1e-4 * pose[0].area


@given(seeds)
def test_a_point_is_seen_when_the_line_to_it_is_clear(random_case, seed):
    scene, cameras, positions, directions = random_case(seed)
    points = np.random.default_rng(seed + 1).uniform(-2, 2, (300, 2))
    seen, free = (
        coverage.sees(scene, cameras, positions, directions, points),
        scene.free.buffer(1e-9),
    )
    for row, camera, position, direction in zip(seen, cameras, positions, directions, strict=True):
        offset = (points - position) @ [1, 1j] * np.exp(-1j * direction)
        clear = shapely.covers(free, shapely.linestrings([[position, point] for point in points]))
        in_sector = (abs(offset) < camera.range) & (abs(np.angle(offset)) <= camera.angle / 2)
        assert np.array_equal(row, clear & in_sector)


@given(seeds)
def test_the_value_is_the_average_over_every_pattern_of_failures(random_case, seed):
    scene, cameras, positions, directions = random_case(seed)
    regions = [(shapely.box(-2, -2, 0.5, 2), 1.0), (shapely.Point(0, 0).buffer(0.9), 2.5)]
    weighted = Scene(scene.free, importance=regions)
    views = np.array(coverage.visible_polygons(scene, cameras, positions, directions))
    rates, expected = np.array([camera.failure_rate for camera in cameras]), 0
    for works in map(np.array, product([False, True], repeat=len(cameras))):
        seen = shapely.union_all(views[works])
        worth = sum(weight * (seen & region).area for region, weight in regions)
        expected += np.prod(np.where(works, 1 - rates, rates)) * worth
    value = coverage.expected_coverage(weighted, cameras, positions, directions)
    assert value == pytest.approx(expected, abs=1e-6)


@given(seeds, st.sampled_from([(1e-3, 0), (30, 5e6), (1e4, -1e5)]))
def test_units_origin_and_order_do_not_matter(random_case, seed, change):
    scene, cameras, positions, directions = random_case(seed)
    scale, shift = change
    moved = Scene(affinity.affine_transform(scene.free, [scale, 0, 0, scale, shift, shift]))
    scaled = [Camera(c.range * scale, c.angle, c.failure_rate) for c in cameras]
    value = coverage.expected_coverage(
        moved, scaled[::-1], positions[::-1] * scale + shift, directions[::-1]
    )
    original = coverage.expected_coverage(scene, cameras, positions, directions)
    assert value / scale**2 == pytest.approx(original, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_the_gradient_matches_central_differences(random_case, seed):
    scene, cameras, positions, directions = random_case(seed, k=6)
    scene = Scene(scene.free, importance=[(scene.free, 1), (shapely.box(0, -2, 2, 2), 1)])
    by_position, by_turn = coverage.coverage_gradient(
        scene, cameras, positions, directions, samples=3000
    )

    def slope(shift, turn, h=1e-4):
        ahead, behind = (
            coverage.expected_coverage(scene, cameras, positions + e * shift, directions + e * turn)
            for e in (h, -h)
        )
        return (ahead - behind) / (2 * h)

    for i, one in enumerate(np.eye(6)):
        wall = shapely.distance(
            shapely.Point(positions[i]),
            shapely.linestrings(
                [[(z.real, z.imag) for z in w] for w in zip(scene.starts, scene.ends, strict=True)]
            ),
        ).argmin()
        along = np.array([scene.tangents[wall].real, scene.tangents[wall].imag])
        assert by_turn[i] == pytest.approx(slope(0, one), rel=0.02, abs=0.02)
        assert by_position[i] @ along == pytest.approx(slope(np.outer(one, along), 0), 0.02, 0.02)


@pytest.mark.parametrize("thickness", [1e-2, 1e-6, 1e-12, 0])
@pytest.mark.parametrize("x", [0.0, 1.0, 2.0])
def test_no_camera_sees_through_a_wall_however_thin(thickness, x):
    wall = shapely.box(2, -1, 2 + thickness, 4) if thickness else [(2, 0), (2, 3)]
    x = min(x, 2 if thickness else 1.9999)
    seen = coverage.expected_coverage(Scene(ROOM, [wall]), [Camera(9, 2 * np.pi)], [(x, 1)], [0])
    assert seen == pytest.approx(6, rel=1e-4)


@pytest.mark.parametrize(
    ("position", "quarters"), [((0, 0), 1), ((0.5, 0), 2), ((1, 1), 3), ((3, 2), 4)]
)
def test_a_camera_on_a_wall_or_a_corner_sees_the_open_side(position, quarters):
    scene, camera = Scene(ROOM, [shapely.box(1, 1, 2, 2)]), Camera(0.3, 2 * np.pi)
    seen = coverage.expected_coverage(scene, [camera], [position], [1.0])
    assert seen == pytest.approx(camera.area * quarters / 4, rel=1e-4)


def test_a_camera_that_faces_its_wall_sees_nothing_and_has_no_gradient():
    placement = (Scene(ROOM), [Camera(1, 1)], [(2, 0)], [-np.pi / 2])
    assert coverage.expected_coverage(*placement) < 1e-9
    assert np.allclose(np.append(*coverage.coverage_gradient(*placement)), 0)


def test_a_round_pillar_from_a_level_set_casts_the_shadow_of_a_circle():
    x = np.linspace(-4, 4, 321)
    scene = Scene.from_level_set(np.hypot(x[:, None] - 1, x) - 0.5, x, x)
    half, tangent = np.arcsin(0.5), np.sqrt(0.75)
    exact = (np.pi - half) * 9 + tangent * 0.5 - (np.pi / 2 - half) * 0.25
    seen = coverage.expected_coverage(scene, [Camera(3, 2 * np.pi)], [(0, 0)], [0])
    assert seen == pytest.approx(exact, rel=5e-4)


TRIANGLE = [(0, 0), (1, 0), (0, 1)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Scene([(0, 0), (1, 1), (1, 0), (0, 1)]), "boundary .*Self-intersection"),
        (lambda: Scene(ROOM, [[(0, 0), (1, 1), (1, 0), (0, 1)]]), r"obstacles\[0\] is not"),
        (lambda: Scene(TRIANGLE, [ROOM]), "no free space"),
        (lambda: Scene(TRIANGLE[:2]), "at least 3 vertices"),
        (lambda: Scene([(0, 0), (1, np.nan), (0, 1)]), "NaN"),
        (lambda: Scene(shapely.Polygon()), "empty"),
        (lambda: Scene(ROOM.exterior), "not a LinearRing"),
        (lambda: Scene(ROOM, importance=[(shapely.box(8, 8, 9, 9), 1)]), "no weight"),
        (lambda: Scene(ROOM, importance=[(TRIANGLE, -1)]), "weight of importance"),
        (lambda: Scene(ROOM, importance=[TRIANGLE]), "pair"),
        (lambda: Scene.from_level_set(-np.ones((2, 2)), [0, 1], [0, 1]), "no free space"),
        (lambda: Scene.from_level_set(np.ones((2, 2)), [1, 0], [0, 1]), "increasing"),
        (lambda: Camera(0, 1), "range"),
        (lambda: Camera(1, 90), "degrees"),
        (lambda: Camera(1, -1), "angle"),
        (lambda: Camera(1, 1, 1.5), "failure_rate"),
        (lambda: Camera(1, 1, np.nan), "failure_rate"),
        (lambda: Camera(1, 1, direction=0), "fixed position"),
        (lambda: coverage.sees(Scene(ROOM), Camera(1, 1), [(1, 1)], [0], [(0, 0)]), "list of"),
        (lambda: coverage.expected_coverage(Scene(ROOM), [Camera(1, 1)], [(1, 1)], []), "shape"),
        (lambda: coverage.blind_spots(Scene(ROOM, [TRIANGLE]), (0.2, 0.2)), "inside an obstacle"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("listed", [True, False])
def test_a_bent_line_is_a_partition(listed):
    booth = shapely.LineString([(1, 0), (1, 2), (0, 2)])
    scene = Scene(ROOM, [booth] if listed else booth)
    seen = coverage.expected_coverage(scene, [Camera(9, 2 * np.pi)], [(0.5, 1)], [0])
    assert seen == pytest.approx(2, rel=1e-4)


def test_the_gradient_reads_an_iterator_of_cameras_once():
    _, by_turn = coverage.coverage_gradient(Scene(ROOM), iter([Camera(2, 1)]), [(1, 0)], [0])
    assert by_turn == pytest.approx([2])
