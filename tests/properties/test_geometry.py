import math

import numpy as np
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pyproj import Geod
from pytest import approx

from tests.properties.values import angles, apart_deg, between, frames, hulls, origins, points, tracks
from vaarweg.guidance.guard.geometry import gaps_m
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, compass_deg, unwrap, wrap
from vaarweg.nautical.hulls import Sweeps, separation
from vaarweg.nautical.lines import rounded_line
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Waterway

ROUNDING_M = 1e-6
poses = st.tuples(hulls, points(200), angles)


@given(between(-1e4, 1e4))
def test_an_angle_keeps_its_direction_when_wrapped_or_read_off_a_compass(angle):
    assert -math.pi <= wrap(angle) <= math.pi
    assert (math.sin(wrap(angle)), math.cos(wrap(angle))) == approx(
        (math.sin(angle), math.cos(angle)), abs=1e-9
    )
    assert 0 <= compass_deg(angle) < 360
    assert apart_deg(math.radians(compass_deg(angle)), angle) < 0.0501


@given(st.lists(angles, min_size=2, max_size=20).map(np.array))
def test_unwrapped_headings_are_the_same_directions_with_no_jump(headings):
    assert apart_deg(unwrap(headings), headings) < 1e-9
    assert abs(np.diff(unwrap(headings))).max() <= math.pi + 1e-9


@given(points(1e5), angles, points(1e4))
def test_a_point_is_seen_where_it_was_put(origin, heading, offset):
    assert origin.moved(heading, *offset).seen_from(origin, heading) == approx(offset, abs=ROUNDING_M)


@given(frames, points(350_000))
def test_a_place_comes_back_from_wgs84(frame, point):
    assert frame.to_local(*frame.to_wgs84(point)) == approx(point, abs=1e-3)


@given(origins, points(150_000), angles)
def test_a_short_run_on_the_plane_has_the_length_and_true_bearing_of_the_geodesic(origin, start, heading):
    frame = LocalFrame(*origin)
    (lat_a, lon_a), (lat_b, lon_b) = map(frame.to_wgs84, (start, start.moved(heading, 10)))
    bearing_deg, _, length_m = Geod(ellps="WGS84").inv(lon_a, lat_a, lon_b, lat_b)
    assert length_m == approx(10, rel=5e-4)
    assert apart_deg(math.radians(bearing_deg), heading - frame.north_at(start)) < 0.001


def swept(pose, run=(0.0, 0.0), turn=0.0):
    """Two samples, of which the second is at the pose."""
    hull, (east, north), heading = pose
    rows = [east - run[0], east], [north - run[1], north], [heading - turn, heading]
    return Sweeps.of([Track(np.arange(2.0), *map(np.array, rows))], [hull])


def outlines(pose, run, shares):
    hull, (east, north), heading = pose
    return hull.outlines(east + shares * run[0], north + shares * run[1], np.full(len(shares), heading))


@settings(max_examples=200)
@given(poses, poses, points(100) | st.just((0.0, 0.0)), points(100) | st.just((0.0, 0.0)))
def test_the_gap_between_two_hulls_under_way_agrees_with_shapely(own, other, own_run, other_run):
    gap_m = separation(swept(own, own_run), swept(other, other_run)).gap_m[0, 1]
    relative_run = np.subtract(own_run, other_run)
    covered = shapely.GeometryCollection(list(outlines(own, relative_run, np.array([-0.5, 0.5])))).convex_hull
    distance_m = covered.distance(outlines(other, (0, 0), np.zeros(1))[0])
    # Corner to corner the widest strip is narrower than the distance, by a right angle's diagonal at most.
    assert distance_m / math.sqrt(2) - ROUNDING_M <= max(gap_m, 0) <= distance_m + ROUNDING_M
    assert gap_m == approx(
        separation(swept(other, other_run), swept(own, own_run)).gap_m[0, 1], abs=ROUNDING_M
    )


@given(poses, points(100))
def test_no_part_of_a_swept_hull_is_beyond_its_reach(pose, run):
    corners = shapely.get_coordinates(outlines(pose, run, np.array([-0.5, 0.5])))
    assert np.hypot(*(corners - pose[1]).T).max() <= swept(pose, run).reach[0, 1] + ROUNDING_M


@st.composite
def winding_lines(draw):
    """Northwards, so that no stretch comes back near another. No bend is tighter than 100 m."""
    waypoints = [draw(points(1e5))]
    for course, run_m in draw(st.lists(st.tuples(between(-1, 1), between(1, 800)), min_size=1, max_size=8)):
        waypoints.append(waypoints[-1].moved(course, run_m))
    return waypoints, rounded_line(waypoints, 100.0, draw(between(0.1, 30)))


@given(winding_lines(), between(-0.2, 1.2), between(-30, 30))
def test_a_place_beside_a_line_or_past_its_ends_is_located_where_it_was_put(winding, share, cross_track_m):
    line = winding[1]
    (east,), (north,), (direction,) = line.place(np.array([share * line.length_m]), cross_track_m)
    station = line.locate(Point(east, north))
    assert station.cross_track_m == approx(cross_track_m, abs=0.05)
    assert station.along_m == approx(share * line.length_m, abs=0.01 + 0.01 * abs(cross_track_m))
    assert apart_deg(station.direction, direction) < 1.6


@given(st.lists(points(1000), min_size=2, max_size=10), between(1, 200), between(0.1, 30))
def test_any_waypoints_give_a_line_between_their_ends_with_no_tight_bend(waypoints, radius_m, cut_m):
    assume(math.dist(waypoints[0], waypoints[-1]) > 1)
    try:
        line = rounded_line(waypoints, radius_m, cut_m)
    except ValueError as refusal:
        assert "room to turn" in str(refusal)
        return
    along_m = np.linspace(0, line.length_m, 500)
    east, north, direction = line.place(along_m)
    assert (east[0], north[0], east[-1], north[-1]) == approx((*waypoints[0], *waypoints[-1]), abs=1e-4)
    assert abs(np.diff(direction)).max() <= 1.01 * along_m[1] / radius_m + 1e-6


@given(tracks(), between(-50, 400))
def test_a_track_lies_on_its_own_legs_and_holds_still_outside_its_times(track, time_s):
    place = track.position_at(time_s)
    assert shapely.LineString(np.c_[track.east, track.north]).distance(shapely.Point(place)) < ROUNDING_M
    assert place == track.position_at(np.clip(time_s, track.times[0], track.times[-1]))
    assert track.distances_to(track).max() == 0


@given(tracks(), st.data(), st.integers(-3, 3))
def test_a_track_cut_in_two_joins_up_again_whatever_turns_the_heading_has_counted(track, data, turns):
    cut = data.draw(st.integers(0, len(track.times) - 1))
    first, rest = track.at(track.times[: cut + 1]), track.at(track.times[cut:])
    joined = first.followed_by(Track(rest.times, rest.east, rest.north, rest.heading + turns * math.tau))
    assert joined.distances_to(track).max() == 0
    assert joined.heading == approx(track.heading, abs=1e-9)


@given(tracks(), tracks())
def test_a_track_displaced_as_itself_becomes_the_other(before, other):
    after = other.at(before.times)
    assert before.displaced_as(before, after).distances_to(after).max() < ROUNDING_M


@given(poses, poses, points(40), points(40))
def test_the_guard_never_finds_more_water_between_two_hulls_than_there_is(own, other, own_run, other_run):
    def track(pose, run):
        _, (east, north), heading = pose
        return Track(
            np.arange(2.0), *np.array([[east - run[0], east], [north - run[1], north], [heading] * 2])
        )

    shares = np.linspace(-0.5, 0.5, 21)
    true_m = shapely.distance(outlines(own, own_run, shares), outlines(other, other_run, shares)).min()
    pair = [track(own, own_run), track(other, other_run)], [own[0], other[0]]
    assert gaps_m(*pair, np.array([np.inf]))[0, 1] <= true_m + ROUNDING_M
    assert gaps_m(*pair, np.array([true_m + 1e-3]))[0, 1] <= true_m + ROUNDING_M


@given(hulls, st.lists(st.tuples(between(-150, 150), between(-150, 150), angles), min_size=2, max_size=4))
def test_poses_are_afloat_together_exactly_if_each_is(hull, places):
    lake = Waterway([], shapely.box(-200, -200, 200, 200).difference(shapely.box(60, 60, 64, 64)))
    east, north, heading = np.array(places).T
    each = shapely.contains(lake.water, hull.outlines(east, north, heading))
    assert lake.afloat(hull, east, north, heading).tolist() == each.tolist()
