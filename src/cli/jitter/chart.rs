//! Percentiles and histograms, for the terminal and as SVG. Bars are logarithmic, since the rare cycles are what count.

use super::Measurement;

const BAR_CHARACTERS: f64 = 14.0;
const PANEL_HEIGHT: usize = 170;
const BAR_HEIGHT: f64 = 100.0;
const PLOT_WIDTH: f64 = 720.0;

/// The bins' upper edges in µs, as far as any spread reaches, and the counts of each spread.
fn histograms(measurement: &Measurement) -> Vec<(f64, [u64; 3])> {
    let bins = measurement.spreads().map(|(_, _, spread)| spread.bins());
    let longest = bins.iter().max_by_key(|bins| bins.len()).into_iter().flatten().enumerate();
    longest.map(|(row, (edge, _))| (*edge, bins.each_ref().map(|bins| bins.get(row).map_or(0, |bin| bin.1)))).collect()
}

/// From 0 for no cycle to 1 for all.
fn share(count: u64, measurement: &Measurement) -> f64 {
    (count as f64).ln_1p() / (measurement.timing.cycles.max(1) as f64).ln_1p()
}

pub fn text(measurement: &Measurement) -> String {
    let mut text = format!("{:<18}{:>10}{:>10}{:>10}{:>10}\n", "µs", "median", "99 %", "99.9 %", "max");
    let mut heading = format!("\n{:>8}", "up to µs");
    for (_, name, spread) in measurement.spreads() {
        let at = spread.percentiles();
        text += &format!("{name:<18}{:>10.1}{:>10.1}{:>10.1}{:>10.1}\n", at.p50, at.p99, at.p999, at.max);
        heading += &format!("   {name:<22}");
    }
    text += heading.trim_end();
    for (edge, counts) in histograms(measurement) {
        let bar = |count: u64| "#".repeat((share(count, measurement) * BAR_CHARACTERS).ceil() as usize);
        let cells = counts.map(|count| if count == 0 { String::new() } else { format!("{} {count}", bar(count)) });
        text += format!("\n{edge:>8}   {:<22}   {:<22}   {}", cells[0], cells[1], cells[2]).trim_end();
    }
    text + "\n"
}

pub fn svg(measurement: &Measurement, verdict: &str) -> String {
    let bins = histograms(measurement);
    let pitch = PLOT_WIDTH / bins.len().max(1) as f64;
    let Measurement { timing, period_us, .. } = measurement;
    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
    };
    let title = format!("{} cycles of {period_us} µs, {} overruns: {verdict}", timing.cycles, timing.overruns);
    let mut body = label(20.0, 24.0, "start", &title);
    for (panel, (_, name, spread)) in measurement.spreads().into_iter().enumerate() {
        let (base, at) = (((panel + 1) * PANEL_HEIGHT + 20) as f64, spread.percentiles());
        let heading = format!("{name}: median {:.1} µs, 99.9 % {:.1} µs, max {:.1} µs", at.p50, at.p999, at.max);
        body += &label(20.0, base - BAR_HEIGHT - 24.0, "start", &heading);
        for (column, (edge, counts)) in bins.iter().enumerate() {
            let (x, height) = (20.0 + pitch * column as f64, BAR_HEIGHT * share(counts[panel], measurement));
            let colour = if edge / 2.0 >= f64::from(*period_us) { "#c0392b" } else { "#2e6da4" };
            let (y, width) = (base - height, pitch - 2.0);
            body += &format!(
                "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{colour}\"/>\n"
            );
            body += &label(x + width / 2.0, base + 14.0, "middle", &format!("≤{edge}"));
            if counts[panel] > 0 {
                body += &label(x + width / 2.0, y - 3.0, "middle", &counts[panel].to_string());
            }
        }
    }
    let size = format!("viewBox=\"0 0 {} {}\"", PLOT_WIDTH + 40.0, 3 * PANEL_HEIGHT + 50);
    let style = "font-family=\"sans-serif\" font-size=\"11\" style=\"background:white\"";
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size} {style}>\n{body}</svg>\n")
}
