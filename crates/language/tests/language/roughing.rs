//! Roughing, judged on a bar that is modelled as thin slices.

use language::cycles::*;
use model::command::{Command, Feed, Move};
use model::geometry::{Point, Vector};
use proptest::prelude::*;

use crate::parts::{Edge, Lay, distance, edges, lays};
use crate::{FEED, at, listing, moves, profile, seeded, warnings};

/// Not a fraction of the grid, so that no slice lies on a wall.
const PITCH: f64 = 0.019_371;
/// How far a path may miss, across and along the cut.
const MISS: f64 = 0.003;

const TYPE_1: Roughing = Roughing {
    plane: TURNING,
    depth: 2.0,
    retract: 0.5,
    allowance: Vector::ZERO,
    spare: Vector::ZERO,
    feed: FEED,
    pockets: false,
    contour_pass: true,
    monotonic: false,
    nose: None,
};

/// The slices that a chord passes, each with the chord's height there.
fn slices([a, b]: [Point; 2], count: usize) -> impl Iterator<Item = (usize, f64)> {
    let index = move |x: f64| ((x / PITCH).ceil().max(0.0) as usize).min(count);
    (index(a.x.min(b.x))..index(a.x.max(b.x)))
        .map(move |i| (i, a.y + (b.y - a.y) * (i as f64 * PITCH - a.x) / (b.x - a.x)))
}

/// The highest point of the outline between two values of x.
fn highest(outline: &[[Point; 2]], left: f64, right: f64) -> f64 {
    let within = outline.iter().filter(|[a, b]| a.x.max(b.x) >= left && a.x.min(b.x) <= right);
    let top = |&[a, b]: &[Point; 2]| {
        let y = |x: f64| a.y + (b.y - a.y) * (x.clamp(left, right) - a.x) / (b.x - a.x);
        if a.x == b.x { a.y.max(b.y) } else { y(a.x).max(y(b.x)) }
    };
    within.map(top).fold(f64::MIN, f64::max)
}

#[derive(Debug)]
struct Job {
    lay: Lay,
    edges: Vec<Edge>,
    /// Of the start point, over the highest point of the part.
    headroom: f64,
    /// How far along the first move goes.
    slant: f64,
    /// Along the cut and across it.
    allowance: Point,
    cycle: Roughing,
}

fn jobs(pockets: bool) -> impl Strategy<Value = Job> {
    let one_of = |values: &'static [f64]| prop::sample::select(values);
    let sizes = (
        one_of(&[0.5, 1.0, 1.5, 2.0, 0.73]),
        one_of(&[0.0, 0.5, 1.0, 3.0]),
        one_of(&[0.0, 0.0, 0.1, 0.5]),
        one_of(&[0.0, 0.25]),
    );
    let start = (one_of(&[0.0, 0.001, 1.0, 2.5]), one_of(&[0.0, 0.0, 1.0]));
    (lays(), edges(pockets), sizes, start, any::<[bool; 2]>()).prop_map(
        |(lay, edges, (depth, retract, along, across), (headroom, slant), [type_2, last_pass])| {
            let allowance = Point::new(along, across);
            let cycle = Roughing {
                plane: if lay.facing { FACING } else { TURNING },
                depth,
                retract,
                allowance: lay.real(allowance * Point::new(-1.0, 1.0)),
                pockets: type_2,
                contour_pass: last_pass || !type_2,
                ..TYPE_1
            };
            Job { lay, edges, headroom, slant, allowance, cycle }
        },
    )
}

/// The bar's face is at x = 0; the tool starts 2 mm in front of it, level with its outside.
fn machine(job: &Job) -> Result<(), TestCaseError> {
    let Job { lay, allowance, cycle, .. } = *job;
    let first = Point::new(job.slant - 2.0, 0.0);
    let edges: Vec<Edge> = [(-first, 0.0)].into_iter().chain(job.edges.iter().copied()).collect();
    let mut profile = lay.moves(first, &edges);
    let outline: Vec<[Point; 2]> = profile.iter().flat_map(|step| lay.chords(step)).collect();
    let top = highest(&outline, -9.0, 99.0).max(0.5) + job.headroom;
    let start = lay.real(Point::new(-2.0, top));
    profile.insert(0, Move::line(start, lay.real(first), Feed::Rapid));
    let commands = rough(start, &profile, &cycle).map_err(|alarm| TestCaseError::fail(alarm.to_string()))?;
    prop_assert!(warnings(&commands).is_empty());

    let end = outline.iter().map(|chord| chord[1].x).fold(0.0, f64::max) - allowance.x;
    let count = ((end - MISS) / PITCH).max(0.0) as usize;
    // The part with its allowance, shrunk and grown along the cut by what a path may miss.
    let part = |x: f64, grown: f64| highest(&outline, x - allowance.x - grown, x + allowance.x + grown) + allowance.y;
    let shrunk = |x: f64| [-MISS, -1e-6, 1e-6, MISS].map(|by| part(x + by, 0.0)).into_iter().fold(f64::MAX, f64::min);
    let keep: Vec<f64> = (0..count).map(|i| shrunk(i as f64 * PITCH)).collect();
    let leave: Vec<f64> = (0..count).map(|i| part(i as f64 * PITCH, 2.0 * MISS)).collect();
    let on_outline = |point: Point| distance(point + allowance * Point::new(1.0, -1.0), &outline) < MISS;
    let mut stock = vec![top; count];
    let steps = moves(&commands);
    for step in &steps {
        for chord in lay.chords(step) {
            prop_assert!(chord[1].x < end + MISS, "beyond the profile: {step:?}");
            prop_assert!(chord[1].y < top + allowance.y + cycle.retract.max(0.1) + MISS, "too far out: {step:?}");
            if chord[1].x > 0.0 && chord[1].x < end - MISS {
                prop_assert!(
                    chord[1].y > shrunk(chord[1].x) - MISS || on_outline(chord[1]),
                    "ends in the part: {step:?}"
                );
                let slice = (chord[1].x / PITCH) as usize;
                let around = stock.iter().skip(slice).take(2).fold(f64::MAX, |low, high| low.min(*high));
                prop_assert!(
                    step.feed != Feed::Rapid || slice + 2 > count || chord[1].y > around - 0.3,
                    "rapids into stock: {step:?}"
                );
            }
            for (slice, height) in slices(chord, count) {
                let clear = height > keep[slice] - MISS || on_outline(Point::new(slice as f64 * PITCH, height));
                prop_assert!(clear, "enters the part at {}: {step:?}", slice as f64 * PITCH);
                let bite =
                    if step.feed == Feed::Rapid { MISS } else { cycle.depth + 0.01 + leave[slice] - keep[slice] };
                prop_assert!(
                    stock[slice] - height < bite,
                    "takes {} at {}: {step:?}",
                    stock[slice] - height,
                    slice as f64 * PITCH
                );
                stock[slice] = stock[slice].min(height);
            }
        }
    }
    for (slice, height) in stock.iter().enumerate() {
        prop_assert!(*height < leave[slice] + 2.0 * MISS, "leaves stock at {}", slice as f64 * PITCH);
    }
    prop_assert!((steps[steps.len() - 1].end - start).feed_length() < 1e-6);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn rising_profiles_are_cleared_and_never_entered(job in jobs(false)) {
        machine(&job)?;
    }

    #[test]
    fn pockets_are_cleared_and_never_entered(job in jobs(true)) {
        machine(&job)?;
    }

    #[test]
    fn any_scribble_ends_in_a_path_or_an_alarm(
        points in prop::collection::vec((0..8, -8..2), 1..9),
        pockets in any::<bool>(),
        along in -1..2,
    ) {
        let points: Vec<_> = points.into_iter().map(|(x, z)| (f64::from(x) * 4.0, f64::from(z) * 2.0)).collect();
        let (start, allowance) = (at(20.0, 2.0), at(0.4, f64::from(along) / 4.0));
        if let Ok(commands) = rough(start, &profile(start, &points), &Roughing { pockets, allowance, ..TYPE_1 }) {
            let steps = moves(&commands);
            prop_assert!(steps.len() < 500 && (steps[steps.len() - 1].end - start).feed_length() < 1e-6);
            prop_assert!(steps.iter().all(|step| step.end.0.iter().all(|value| value.abs() < 20.0)));
        }
    }
}

fn roughed(points: &[(f64, f64)], cycle: &Roughing) -> Vec<Command> {
    rough(at(30.0, 2.0), &profile(at(30.0, 2.0), points), cycle).unwrap()
}

fn alarm_for(points: &[(f64, f64)], cycle: &Roughing) -> u16 {
    rough(at(30.0, 2.0), &profile(at(30.0, 2.0), points), cycle).unwrap_err().kind.number
}

const SHOULDER: [(f64, f64); 4] = [(20.0, 2.0), (20.0, -10.0), (24.0, -14.0), (30.0, -14.0)];

#[test]
fn type_1_cuts_steps_and_then_the_contour() {
    assert_eq!(
        listing(&roughed(&SHOULDER, &Roughing { allowance: at(0.4, 0.1), ..TYPE_1 })),
        "G0 X30.4 Z2.1, G0 X26.4 Z2.1, G1 X26.4 Z-13.9, G1 X27.4 Z-13.4, G0 X27.4 Z2.1, \
         G0 X22.4 Z2.1, G1 X22.4 Z-11.9, G1 X23.4 Z-11.4, G0 X23.4 Z2.1, \
         G0 X20.4 Z2.1, G1 X20.4 Z-9.9, G1 X24.4 Z-13.9, G1 X30.4 Z-13.9, G0 X30 Z2"
    );
}

#[test]
fn spare_stock_is_left_for_the_contour_pass() {
    let path = listing(&roughed(&SHOULDER, &Roughing { spare: at(1.0, 0.2), ..TYPE_1 }));
    assert!(
        path.contains("G1 X27 Z-13.8") && path.ends_with("G1 X20 Z-10, G1 X24 Z-14, G1 X30 Z-14, G0 X30 Z2"),
        "{path}"
    );
}

#[test]
fn a_retract_at_the_end_is_not_a_wall() {
    for retract in [(30.0, 2.0), (34.0, -12.0)] {
        let points: Vec<_> = SHOULDER.into_iter().chain([retract]).collect();
        assert_eq!(roughed(&points, &TYPE_1), roughed(&SHOULDER, &TYPE_1));
    }
}

#[test]
fn an_undercut_is_left_and_reported() {
    let dovetail = [(20.0, 2.0), (20.0, -14.0), (28.0, -11.0), (28.0, -20.0), (30.0, -20.0)];
    let commands = roughed(&dovetail, &TYPE_1);
    assert_eq!(warnings(&commands), [1450]);
    assert!(listing(&commands).ends_with("G1 X20 Z-11, G1 X28 Z-11, G1 X28 Z-20, G1 X30 Z-20, G0 X30 Z2"));
    assert_eq!(alarm_for(&dovetail, &Roughing { monotonic: true, ..TYPE_1 }), 286);
    let last_wall = roughed(&[(20.0, 2.0), (20.0, -14.0), (30.0, -11.0)], &TYPE_1);
    assert!(moves(&last_wall).iter().all(|step| step.end.0[1] >= -11.0));
}

#[test]
fn a_start_below_the_profile_returns_over_it() {
    let points = [(20.0, 2.0), (20.0, -5.0), (40.0, -5.0), (40.0, -20.0)];
    let commands = roughed(&points, &TYPE_1);
    assert_eq!(warnings(&commands), [1452]);
    assert!(listing(&commands).ends_with("G1 X40 Z-20, G0 X41 Z-20, G0 X41 Z2, G0 X30 Z2"));
    let after_finishing = way_back(at(30.0, 2.0), &profile(at(30.0, 2.0), &points), 1.0).unwrap();
    assert_eq!(listing(&after_finishing), "G0 X42 Z-20, G0 X42 Z2, G0 X30 Z2");
}

#[test]
fn the_way_back_from_a_neck_in_a_bore_goes_toward_the_axis() {
    let bore = profile(at(18.0, 2.0), &[(20.0, 2.0), (20.0, -10.0), (26.0, -13.0), (26.0, -16.0)]);
    assert_eq!(listing(&way_back(at(18.0, 2.0), &bore, 0.5).unwrap()), "G0 X18 Z-16, G0 X18 Z2");
}

#[test]
fn the_way_back_from_behind_a_collar_never_passes_beneath_it() {
    let collar = profile(at(30.0, 2.0), &[(24.0, 2.0), (24.0, -10.0), (16.0, -10.0)]);
    assert_eq!(listing(&way_back(at(30.0, 2.0), &collar, 0.5).unwrap()), "G0 X30 Z-10, G0 X30 Z2");
}

#[test]
fn absurd_figures_alarm_or_warn() {
    assert_eq!(alarm_for(&SHOULDER, &Roughing { depth: 0.0, ..TYPE_1 }), 287);
    assert_eq!(alarm_for(&SHOULDER, &Roughing { depth: 0.0001, ..TYPE_1 }), 1400);
    assert_eq!(alarm_for(&SHOULDER, &Roughing { retract: -1.0, ..TYPE_1 }), 288);
    assert_eq!(alarm_for(&SHOULDER[..1], &TYPE_1), 1401);
    assert_eq!(warnings(&roughed(&SHOULDER, &Roughing { allowance: at(-0.4, 0.0), ..TYPE_1 })), [1451]);
}
