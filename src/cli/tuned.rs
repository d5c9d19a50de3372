//! What `tune` has found, drawn in a terminal.

use protocol::{Circle, Measured, Tuned};

const COLUMNS: usize = 72;
/// The dB at the top of the plot, for each row, and the rows.
const TOP: f64 = 12.0;
const STEP: f64 = 3.0;
const ROWS: usize = 13;

pub fn lines(tuned: &Tuned) -> Vec<String> {
    let mut lines: Vec<String> = tuned.drives.iter().flat_map(|it| figures(it).into_iter().chain(plot(it))).collect();
    if let Some((before, after)) = tuned.before.as_ref().zip(tuned.after.as_ref()) {
        lines.push("Circle test, by the motors' encoders, from +Z round by +X:".into());
        let largest = before.deviations.iter().chain(&after.deviations).fold(1e-4, |most, it| it.abs().max(most));
        lines.extend([("before", before), ("after", after)].map(|(name, circle)| unrolled(name, circle, largest)));
    }
    let verdict = match tuned.saved.is_empty() {
        true => "The circle got worse, so the old settings stay.",
        false => "Saved, and in force:",
    };
    lines.push(verdict.into());
    lines.extend(tuned.saved.iter().map(|(key, value)| format!("  {key} = {value}")));
    lines
}

fn figures(it: &Measured) -> Vec<String> {
    let acts = |acts| if acts { "acts" } else { "has no effect" };
    let integral =
        it.integral_time.map_or("no integral part".into(), |time| format!("integral time {:.1} ms", time * 1e3));
    let velocity_offset = it.velocity_offset.map_or("was not tried, as `feed_forward` is false", acts);
    let resonance = it.resonance.map_or("none found".into(), |hertz| format!("{hertz} Hz"));
    vec![
        format!("{}: these figures leave {:.0} % of its following error unexplained", it.drive, it.unexplained),
        format!(
            "  loops      gain {} 1/s, lag {:.2} ms, {integral}, delay {:.1} ms",
            it.position_gain,
            it.velocity_lag * 1e3,
            it.delay * 1e3
        ),
        format!("  offsets    0x60B1 {velocity_offset}; 0x60B2 {}", acts(it.torque_offset)),
        format!("  inertia    {} {} at the rated torque", it.rated_acceleration, it.acceleration_unit),
        format!("  loads      friction {} %, gravity {} %", it.friction, it.gravity),
        format!("  resonance  {resonance}"),
    ]
}

fn plot(it: &Measured) -> Vec<String> {
    let (Some(&(low, _)), Some(&(high, _))) = (it.position_loop.first(), it.position_loop.last()) else {
        return Vec::new();
    };
    let column = |hertz: f64| ((hertz / low).ln() / (high / low).ln() * (COLUMNS - 1) as f64).round() as usize;
    let mut grid = [[' '; COLUMNS]; ROWS];
    for (curve, mark) in [(&it.position_loop, '.'), (&it.mechanics, '*')] {
        for &(hertz, decibels) in curve {
            let row = grid.get_mut(((TOP - decibels) / STEP).round() as usize);
            row.and_then(|row| row.get_mut(column(hertz))).into_iter().for_each(|cell| *cell = mark);
        }
    }
    let row = |(index, row): (usize, &[char; COLUMNS])| {
        format!("  {:3} dB |{}", TOP - STEP * index as f64, String::from_iter(row).trim_end())
    };
    let ticks = [10.0, 20.0, 50.0, 100.0, 200.0].into_iter().filter(|hertz| (low..high).contains(hertz));
    let axis = ticks.fold(String::new(), |axis, hertz| format!("{axis:width$}{hertz}", width = column(hertz)));
    let legend = [
        format!("          {axis} Hz"),
        "          . the position loop, as fitted   * the mechanics, as measured".into(),
    ];
    grid.iter().enumerate().map(row).chain(legend).chain([String::new()]).collect()
}

/// A bar for the largest deviation in each five degrees.
fn unrolled(name: &str, circle: &Circle, largest: f64) -> String {
    let bars: Vec<char> = "▁▂▃▄▅▆▇█".chars().collect();
    let bar = |degrees: &[f64]| {
        bars[((degrees.iter().fold(0.0, |most, it| it.abs().max(most)) / largest * 7.0).round() as usize).min(7)]
    };
    format!(
        "  {name:7} {}  round within {:.4} mm",
        String::from_iter(circle.deviations.chunks(5).map(bar)),
        circle.roundness
    )
}
