//! Lines and arcs.

use model::alarm::catalogue::cycles::NO_RADIUS;
use model::alarm::catalogue::language as alarms;
use model::command::{Feed, Shape};
use model::geometry::{Axis, Plane, Point, Vector};

use crate::contour::{
    Corner, Known, OffCircle, Sense, Surface, arc_by_centre, arc_by_radius, end_at_angle, meet_at_angles,
};
use crate::state::OpenAngle;
use crate::{Interpreter, Outcome, Words};

/// G00
pub fn rapid(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let Some(end) = cnc.target(words, &[]) else { return Ok(()) };
    if cnc.modes.surface.is_some() && cnc.plane().project(end - cnc.position) != Point::ZERO {
        return Err(alarms::NOT_WHILE_WRAPPED.raise("there is no rapid on the face or the cylinder; use G01"));
    }
    cnc.cut(end, cnc.rapid_shape(), Feed::Rapid, None)
}

/// G01. The letters of the axes in `except` are not axis words here.
pub fn line(cnc: &mut Interpreter, words: &Words, except: &[Axis], corner: Option<Corner>) -> Outcome {
    let end = cnc.target(words, except);
    if corner.is_some() && end.is_none_or(|end| end == cnc.position) {
        cnc.doubt(words, "a chamfer or a radius needs a move in its block, and is left out");
    }
    end.map_or(Ok(()), |end| cnc.cut(end, Shape::Line, cnc.feed()?, corner))
}

/// G01 with the line's angle from the plane's first axis, in radians, in place of a coordinate.
pub fn line_at_angle(
    cnc: &mut Interpreter,
    words: &Words,
    except: &[Axis],
    angle: f64,
    corner: Option<Corner>,
) -> Outcome {
    let (plane, feed) = (cnc.plane(), cnc.feed()?);
    let end = cnc.target(words, except).unwrap_or(cnc.position);
    let (from, to) = (plane.project(cnc.position), plane.project(end));
    let to = match (cnc.names(words, plane.first), cnc.names(words, plane.second), cnc.open_angle.take()) {
        (true, true, Some(open)) => {
            let meeting = plane.place(meet_at_angles(from, open.angle, to, angle)?, cnc.position);
            cnc.cut_as(open.label, meeting, Shape::Line, open.feed, open.corner)?;
            to
        }
        (_, _, Some(_)) => return Err(alarms::BAD_CORNER.raise("the block before gives only an angle")),
        (true, true, None) => to,
        (true, false, None) => end_at_angle(from, angle, Known::First(to.x))?,
        (false, true, None) => end_at_angle(from, angle, Known::Second(to.y))?,
        (false, false, None) => {
            cnc.open_angle = Some(OpenAngle { label: cnc.label(), angle, feed, corner });
            return Ok(());
        }
    };
    cnc.cut(plane.place(to, end), Shape::Line, feed, corner)
}

/// What I, J and K give in `plane`, as radii; `None` if neither of its two letters is there.
pub fn offset_words(words: &Words, plane: Plane) -> Option<Point> {
    // A rotary axis stands in for the missing one of X and Y.
    let letter = |axis, other| match (axis, other) {
        (Axis::X, _) => 'I',
        (Axis::Z, _) => 'K',
        (Axis::Y, _) | (_, Axis::X) => 'J',
        _ if axis == plane.first => 'J',
        _ => 'I',
    };
    let (first, second) =
        (words.length(letter(plane.first, plane.second)), words.length(letter(plane.second, plane.first)));
    first.or(second).map(|_| Point::new(first.unwrap_or(0.0), second.unwrap_or(0.0)))
}

/// G02 and G03. R beats I, J and K.
pub fn arc(cnc: &mut Interpreter, words: &Words, except: &[Axis], sense: Sense, corner: Option<Corner>) -> Outcome {
    arc_shape(cnc, words, except, sense)?.map_or(Ok(()), |(end, shape)| cnc.cut(end, shape, cnc.feed()?, corner))
}

/// How far, in mm, an arc may end off its circle.
pub fn arc_tolerance(cnc: &Interpreter) -> f64 {
    cnc.setup.settings.arc_tolerance.unwrap_or(cnc.dialect.rules.arc_tolerance)
}

/// The end and the shape of the block's arc, if it has one.
pub fn arc_shape(
    cnc: &mut Interpreter,
    words: &Words,
    except: &[Axis],
    sense: Sense,
) -> Outcome<Option<(Vector, Shape)>> {
    let (plane, start) = (cnc.plane(), cnc.position);
    let radius = words.length('R');
    // Beside R the centre stays unread, and so is reported.
    let centre = radius.is_none().then(|| offset_words(words, plane)).flatten();
    let Some(end) = cnc.target(words, except).or(centre.map(|_| start)) else {
        radius.inspect(|_| cnc.doubt(words, "R with no end point makes no arc"));
        return Ok(None);
    };
    let tolerance = arc_tolerance(cnc);
    let shape = match (radius, centre) {
        (Some(radius), _) => {
            doubt_plane(cnc, words, plane, end);
            words.point_at(words.word('R').map_or(words.blamed(), |word| word.span));
            arc_by_radius(plane, start, end, radius, sense, tolerance)?
        }
        (None, Some(centre)) => {
            let lenient = cnc.dialect.rules.moves_arc_centre && cnc.modes.side.is_none();
            let off_circle = if lenient { OffCircle::MoveCentre } else { OffCircle::Refuse(tolerance) };
            arc_by_centre(plane, start, end, plane.project(start) + centre, sense, off_circle)?
        }
        (None, None) => return Err(NO_RADIUS.raise("R is not carried over from the block before")),
    };
    Ok(Some((end, shape)))
}

/// A turning arc under a mill's G17 is a helix, which is seldom what was meant.
fn doubt_plane(cnc: &mut Interpreter, words: &Words, plane: Plane, end: Vector) {
    if plane == Plane::XY && !cnc.names(words, Axis::Y) && end[Axis::Z] != cnc.position[Axis::Z] {
        cnc.doubt(words, "G17 makes this arc a helix; turning arcs need G18");
    }
}

/// G17, G18 and G19.
pub fn select_plane(cnc: &mut Interpreter, plane: Plane) -> Outcome {
    if plane == cnc.modes.plane {
        return Ok(());
    }
    if cnc.modes.side.is_some() && cnc.output.is_looking_ahead() {
        return Err(alarms::COMPENSATION_AT_PLANE.raise(""));
    }
    if matches!(cnc.modes.surface, Some(Surface::Cylinder { .. })) {
        return Err(alarms::NOT_WHILE_WRAPPED.raise("the plane cannot change"));
    }
    cnc.set(|modes| modes.plane = plane)
}
