//! Arcs, conics, corners and wrapped moves, judged by their defining equations.

use std::f64::consts::{PI, TAU};

use language::contour::*;
use model::command::{Arc, Command, Move, Shape};
use model::geometry::{Axis, Plane, Point, Vector};
use proptest::prelude::*;

use crate::parts::{Lay, edges};
use crate::{FEED, at, listing, seeded};

const ZX: Plane = Plane::ZX;

fn arc(shape: Shape) -> Arc {
    if let Shape::Arc(arc) = shape { arc } else { panic!("{shape:?}") }
}

/// The chords' ends and middles.
fn samples(step: &Move) -> Vec<Vector> {
    step.polyline(1e-6).windows(2).flat_map(|pair| [pair[0].lerp(pair[1], 0.5), pair[1]]).collect()
}

fn heading(step: &Move, share: f64) -> Point {
    let point = |share: f64| {
        if let Shape::Arc(arc) = &step.shape { step.arc_point(arc, share) } else { step.start.lerp(step.end, share) }
    };
    ZX.project(point(share + 1e-5) - point(share - 1e-5)).normalize()
}

#[test]
fn arcs_from_a_radius_a_centre_and_three_points() {
    let (start, end) = (at(0.0, 0.0), at(20.0, -10.0));
    let by_radius = |radius| arc_by_radius(ZX, start, end, radius, Sense::Anticlockwise, 0.01);
    let (short, long) = (arc(by_radius(10.0).unwrap()), arc(by_radius(-10.0).unwrap()));
    assert!(short.centre.distance(Point::new(-10.0, 0.0)) < 1e-9 && (short.sweep - PI / 2.0).abs() < 1e-9);
    assert!(long.centre.distance(Point::new(0.0, 10.0)) < 1e-9 && (long.sweep - 1.5 * PI).abs() < 1e-9);
    assert!((arc(by_radius(7.065).unwrap()).sweep - PI).abs() < 1e-9);
    assert_eq!(by_radius(7.0).unwrap_err().kind.number, 20);

    let off = |rule| arc_by_centre(ZX, start, at(21.0, -10.0), short.centre, Sense::Anticlockwise, rule);
    assert_eq!(off(OffCircle::Refuse(0.01)).unwrap_err().kind.number, 20);
    let moved = arc(off(OffCircle::MoveCentre).unwrap()).centre;
    assert!((moved.length() - 10.0).abs() < 1e-9 && (moved.distance(Point::new(-10.0, 10.5)) - 10.0).abs() < 1e-9);

    let through = arc(arc_through(ZX, start, Point::new(-4.0, 8.0), end).unwrap());
    assert!(through.centre.distance(short.centre) < 1e-9 && (through.sweep - short.sweep).abs() < 1e-9);
    assert_eq!(arc_through(ZX, start, Point::new(-5.0, 5.0), end).unwrap_err().kind.number, 22);
}

#[test]
fn conics_satisfy_their_equations() {
    let (start, end) = (at(0.0, 0.0), at(28.0, -22.0));
    let curve = |shape| Move { shape, ..Move::line(start, end, FEED) };
    let oval = Ellipse { major: 14.0, minor: 22.0, tilt: PI / 2.0 };
    for point in samples(&curve(ellipse(ZX, start, end, &oval, Sense::Anticlockwise).unwrap())) {
        assert!(
            (((point[Axis::Z] + 22.0) / 22.0).hypot(point[Axis::X] / 14.0) - 1.0).abs() * 14.0 <= Move::CURVE_TOLERANCE
        );
    }
    let parameter = 14.0 * 14.0 / 44.0;
    for tilt in [0.0, PI] {
        for point in
            samples(&curve(parabola(ZX, start, end, &Parabola { parameter, tilt }, Sense::Anticlockwise).unwrap()))
        {
            assert!((point[Axis::X].powi(2) / (2.0 * parameter) + point[Axis::Z]).abs() < 0.001);
        }
    }
    assert_eq!(ellipse(ZX, start, at(0.0, -45.0), &oval, Sense::Clockwise).unwrap_err().kind.number, 1402);
    assert_eq!(
        parabola(ZX, start, at(0.0, -5.0), &Parabola { parameter, tilt: 0.0 }, Sense::Clockwise)
            .unwrap_err()
            .kind
            .number,
        1402
    );
}

#[test]
fn a_corner_may_use_up_a_move_but_no_more() {
    let cut = |corner| {
        let mut sides =
            [Move::line(at(20.0, 0.0), at(26.0, 0.0), FEED), Move::line(at(26.0, 0.0), at(26.0, -9.0), FEED)];
        let [first, second] = &mut sides;
        let piece = cut_corner(ZX, first, second, corner).map_err(|alarm| alarm.kind.number)?.unwrap();
        Ok(listing(&[first.clone(), piece, second.clone()].map(Command::Move)))
    };
    assert_eq!(cut(Corner::Legs(1.0)).as_deref(), Ok("G1 X24 Z0, G1 X26 Z-1, G1 X26 Z-9"));
    assert_eq!(cut(Corner::Round(3.0)).as_deref(), Ok("G1 X20 Z0, G1 X26 Z-3, G1 X26 Z-9"));
    assert_eq!([cut(Corner::Round(3.01)), cut(Corner::Slant(4.3))], [Err(55), Err(55)]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn corners_are_tangent_or_have_their_length(edges in edges(true), size in 0.01..1.0, round in any::<bool>()) {
        let sides = Lay { facing: false, signs: Point::ONE }.moves(Point::ZERO, &edges);
        for pair in sides.windows(2) {
            let (mut first, mut second) = (pair[0].clone(), pair[1].clone());
            let corner = if round { Corner::Round(size) } else { Corner::Slant(size) };
            let Ok(Some(piece)) = cut_corner(ZX, &mut first, &mut second, corner) else { continue };
            prop_assert!(first.start == pair[0].start && first.end == piece.start && piece.end == second.start && second.end == pair[1].end);
            if !round {
                prop_assert!(((piece.end - piece.start).feed_length() - size).abs() < 0.0011);
                prop_assert!(((piece.end - pair[0].end).feed_length() - (piece.start - pair[0].end).feed_length()).abs() < 1e-6);
            } else if first.start != first.end && second.start != second.end {
                prop_assert!((ZX.project(piece.end).distance(arc(piece.shape.clone()).centre) - size).abs() < 1e-6);
                prop_assert!(heading(&first, 1.0).distance(heading(&piece, 0.0)) < 1e-3);
                prop_assert!(heading(&piece, 1.0).distance(heading(&second, 0.0)) < 1e-3);
            }
        }
    }
}

#[test]
fn lines_by_their_angles() {
    let end = end_at_angle(Point::new(0.0, 10.0), (-45_f64).to_radians(), Known::Second(12.0)).unwrap();
    assert!(end.distance(Point::new(-2.0, 12.0)) < 1e-9);
    assert!(
        meet_at_angles(Point::ZERO, PI, Point::new(-9.0, 4.0), 0.75 * PI).unwrap().distance(Point::new(-5.0, 0.0))
            < 1e-9
    );
    assert!(
        end_at_angle(Point::ZERO, PI, Known::Second(1.0)).is_err()
            && meet_at_angles(Point::ZERO, 0.0, Point::Y, PI).is_err()
    );
}

#[test]
fn a_square_on_the_face_is_straight_and_makes_one_turn_from_either_side() {
    for side in [1.0, -1.0] {
        let entry = Vector::xz(10.0 * side, -1.0).with(Axis::C, 3.25);
        let mut wrap = Wrap::enter(Surface::Face { linear: Axis::X, rotary: Axis::C }, entry);
        let mut length = 0.0;
        for (x, y) in [(0.0, 10.0), (-10.0, 0.0), (0.0, -10.0), (10.0, 0.0)] {
            let rolled =
                wrap.roll(&Move::line(wrap.flat(), Vector::xz(x * side, -1.0).with(Axis::C, y * side), FEED)).unwrap();
            for real in samples(&rolled) {
                let point = Point::from_angle((real[Axis::C] - 3.25) * TAU) * real[Axis::X];
                assert!((point.abs().element_sum() - 10.0).abs() < 2_f64.sqrt() * Move::CURVE_TOLERANCE);
            }
            let Shape::Curve(points) = rolled.shape else { panic!() };
            length += points.iter().map(|point| point.chord).sum::<f64>();
        }
        assert!(
            (wrap.real() - entry.with(Axis::C, 4.25)).feed_length() < 1e-6
                && (length - 800_f64.sqrt() * 2.0).abs() < 1e-6
        );
    }
}

#[test]
fn a_line_through_the_pole_turns_the_work_only_there() {
    let mut wrap = Wrap::enter(Surface::Face { linear: Axis::X, rotary: Axis::C }, Vector::xz(10.0, 0.0));
    let rolled = wrap.roll(&Move::line(wrap.flat(), Vector::xz(-7.0, 0.0), FEED)).unwrap();
    assert!(
        samples(&rolled)
            .iter()
            .all(|real| (real[Axis::X] * (real[Axis::C] * TAU).sin()).abs() <= Move::CURVE_TOLERANCE)
    );
    assert!((rolled.end[Axis::C].abs() - 0.5).abs() < 1e-9 && (rolled.end[Axis::X] - 7.0).abs() < 1e-9);
}

#[test]
fn the_feed_on_a_cylinder_follows_its_surface() {
    let mut wrap = Wrap::enter(Surface::Cylinder { rotary: Axis::C, radius: 30.0 }, Vector::xz(29.0, 0.0));
    let rolled = wrap.roll(&Move::line(wrap.flat(), Vector::xz(29.0, -4.0).with(Axis::C, 3.0), FEED)).unwrap();
    assert!((rolled.end[Axis::C] - 0.1 / TAU).abs() < 1e-12);
    assert!(matches!(&rolled.shape, Shape::Curve(points) if points.len() == 1 && (points[0].chord - 5.0).abs() < 1e-9));
}

#[test]
fn the_chip_is_broken_at_even_distances_across_moves() {
    let mut breaker = ChipBreaker::new(4.0, Command::Dwell { seconds: 0.1 });
    let mut commands = breaker.split(Move::line(at(20.0, 0.0), at(20.0, -10.0), FEED)).unwrap();
    commands.extend(breaker.split(Move::line(at(20.0, -10.0), at(32.0, -10.0), FEED)).unwrap());
    assert_eq!(listing(&commands), "G1 X20 Z-4, G1 X20 Z-8, G1 X20 Z-10, G1 X24 Z-10, G1 X32 Z-10");
    assert_eq!(
        commands.iter().map(|command| matches!(command, Command::Dwell { .. })).collect::<Vec<_>>(),
        [0, 1, 0, 1, 0, 0, 1, 0, 1].map(|pause| pause == 1)
    );
    assert!(ChipBreaker::new(1e-6, Command::End).split(Move::line(at(0.0, 0.0), at(0.0, -10.0), FEED)).is_err());
}

#[test]
fn a_drawing_is_well_formed_whatever_its_title() {
    let mut drawing = Drawing::default();
    drawing.add(&Move::line(at(20.0, 0.0), at(20.0, -10.0), FEED));
    drawing.add(&Move::line(at(20.0, -10.0), at(20.0, -10.0).with(Axis::C, 0.25), FEED));
    let svg = drawing.svg("<a & \u{1}b>");
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text().is_some_and(|text| text.starts_with("<a &  b>"))));
    assert_eq!(document.descendants().filter(|node| node.attribute("class") == Some("cut")).count(), 2);
}
