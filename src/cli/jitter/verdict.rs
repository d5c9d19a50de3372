//! What a measurement says about the PC.

use super::Measurement;

/// Rare stalls take this long to show.
const CONVINCING_SECONDS: f64 = 3600.0;
/// The share of the period that the worst wake-up, compute time and round trip may take together.
const AMPLE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fitness {
    Fit,
    Unproven,
    Unfit,
}

impl Fitness {
    pub fn words(self) -> &'static str {
        ["fit for a lathe", "not yet shown fit for a lathe", "not fit for a lathe"][self as usize]
    }
}

pub struct Verdict {
    pub fitness: Fitness,
    /// Those that decided it.
    pub reasons: Vec<String>,
    pub changes: Vec<String>,
}

impl Verdict {
    pub fn on(measurement: &Measurement) -> Verdict {
        let Measurement { timing, seconds, period_us, missed, findings } = measurement;
        let worst: f64 = measurement.spreads().iter().map(|(_, _, spread)| spread.percentiles().max).sum();
        let used = format!("the worst times add up to {:.0} % of the period", 100.0 * worst / f64::from(*period_us));
        let mut doubts = vec![
            (timing.overruns > 0, Fitness::Unfit, format!("{} cycles overran", timing.overruns)),
            (*missed > 0, Fitness::Unfit, format!("{missed} exchanges were missed")),
            (worst > AMPLE * f64::from(*period_us), Fitness::Unproven, used.clone()),
            (*seconds < CONVINCING_SECONDS, Fitness::Unproven, "measured for less than an hour".into()),
            (true, Fitness::Fit, used),
        ];
        doubts.extend(
            findings.iter().map(|it| (it.at_best > Fitness::Fit, it.at_best, format!("{}: {}", it.subject, it.found))),
        );
        doubts.retain(|(holds, ..)| *holds);
        let fitness = doubts.iter().map(|doubt| doubt.1).max().unwrap_or(Fitness::Fit);
        let reasons = doubts.into_iter().filter(|doubt| doubt.1 == fitness).map(|doubt| doubt.2).collect();

        let mut changes: Vec<String> = findings.iter().filter_map(|finding| finding.change.clone()).collect();
        if changes.is_empty() && worst > AMPLE * f64::from(*period_us) {
            changes.push("Switch off SMT, deep sleep and turbo in the firmware, or lengthen bus.cycle_us.".into());
        }
        if timing.wake.percentiles().p50 > 5.0 {
            changes.push("Raise bus.spin_us (try --spin-us): most wake-ups are later than the spin hides.".into());
        }
        Verdict { fitness, reasons, changes }
    }
}

#[cfg(test)]
mod tests {
    use control::Timing;
    use cycle::Times;

    use super::super::{Finding, chart};
    use super::*;

    fn measurement(worst_wake_us: u64, seconds: f64) -> Measurement {
        let mut timing = Timing::default();
        for wake_late in [100; 999].into_iter().chain([worst_wake_us * 1000]) {
            timing.add(Times { wake_late, compute: 5000, round_trip: 60_000 }, 1_000_000);
        }
        Measurement { timing, seconds, period_us: 1000, missed: 0, findings: Vec::new() }
    }

    #[test]
    fn one_late_cycle_or_a_short_run_decides() {
        let cases = [(50, 3600.0, Fitness::Fit), (50, 60.0, Fitness::Unproven), (600, 3600.0, Fitness::Unproven)];
        for (worst, seconds, fitness) in cases.into_iter().chain([(990, 3600.0, Fitness::Unfit)]) {
            assert_eq!(Verdict::on(&measurement(worst, seconds)).fitness, fitness, "{worst} µs in {seconds} s");
        }
        assert_eq!(Verdict::on(&Measurement { missed: 1, ..measurement(50, 3600.0) }).fitness, Fitness::Unfit);
    }

    #[test]
    fn good_figures_do_not_redeem_a_bad_pc() {
        let change = Some("Move.".to_owned());
        let findings = vec![Finding { subject: "hardware", found: "virtual".into(), change, at_best: Fitness::Unfit }];
        let verdict = Verdict::on(&Measurement { findings, ..measurement(50, 3600.0) });
        assert_eq!(verdict.fitness, Fitness::Unfit);
        assert_eq!((verdict.reasons, verdict.changes), (vec!["hardware: virtual".into()], vec!["Move.".into()]));
    }

    #[test]
    fn both_charts_show_the_one_late_cycle() {
        let measurement = measurement(3000, 1.0);
        assert!(chart::text(&measurement).ends_with("## 1\n"));
        let svg = chart::svg(&measurement, "");
        let drawing = roxmltree::Document::parse(&svg).unwrap();
        let late =
            |bar: &roxmltree::Node| bar.attribute("fill") == Some("#c0392b") && bar.attribute("height") != Some("0.0");
        assert_eq!(drawing.descendants().filter(late).count(), 1);
    }
}
