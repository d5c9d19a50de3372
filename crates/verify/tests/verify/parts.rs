use std::sync::Arc;

use control::Prediction;
use language::program::{SkipSwitches, Source};
use model::config::Machine;
use model::tables::Tables;
use verify::{Blank, Replay};

use crate::{BAR, example, found, noses, proved, proved_example, shaped};

const SAWN: Blank = Blank { face: 1.0, ..BAR };

fn near(measured: Option<f64>, drawn: f64) {
    assert!(measured.is_some_and(|size| (size - drawn).abs() < 0.012), "{measured:?} for {drawn}");
}

#[test]
fn the_good_example_measures_as_drawn() {
    for tables in [shaped(), noses(), Tables::default()] {
        let proof = proved_example("good.nc", &tables, SAWN);
        assert_eq!(found(&proof), []);
        for (z, diameter) in [(-26.0, 39.0), (-33.0, 42.0), (-43.0, 48.0), (-60.0, 50.0)] {
            near(proof.part.diameter_at(z), diameter);
        }
        near(proof.part.bore_at(-10.0), 20.0);
        near(proof.part.front(), 0.0);
    }
    let proof = proved_example("good.nc", &shaped(), SAWN);
    near(proof.part.bore_at(-18.0), 16.0);
    near(proof.part.diameter_at(-20.5), 27.0);
    assert!(proof.unchecked.is_empty() && proof.part.diameter_at(-46.5).is_none());
    let thread: Vec<f64> =
        (0..150).filter_map(|step| proof.part.diameter_at(-10.0 - f64::from(step) / 100.0)).collect();
    near(thread.iter().copied().reduce(f64::max), 30.0);
    assert!(thread.iter().any(|diameter| (diameter - 28.16).abs() < 0.02));
    assert!(roxmltree::Document::parse(&proof.svg("<good>")).is_ok());
}

#[test]
fn every_example_part_passes_on_the_bar_that_it_names() {
    let files = std::fs::read_dir(example("..")).unwrap().map(|entry| entry.unwrap().path());
    let mut proved_parts = 0;
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "nc")) {
        let text = std::fs::read_to_string(&file).unwrap();
        let size = |unit: &str| text.split_once(unit)?.0.rsplit(' ').next()?.parse().ok();
        if let (Some(diameter), Some(length)) = (size(" MM BAR"), size(" MM OUT OF THE CHUCK")) {
            assert_eq!(found(&proved(&text, &Tables::default(), Blank { diameter, length, ..BAR })), [], "{file:?}");
            proved_parts += 1;
        }
    }
    assert!(proved_parts >= 6);
}

#[test]
fn an_uncompensated_nose_leaves_its_error_on_a_taper() {
    let proof = proved("M03 S900|T0101|G00 X44 Z1|G01 X52 Z-3 F200|M30", &shaped(), BAR);
    // At 45 degrees the nose stands r (2 - √2) off in radius.
    near(proof.part.diameter_at(-0.995), 47.99 + 2.0 * 0.8 * (2.0 - 2_f64.sqrt()));
}

#[test]
fn a_replay_follows_the_simulated_clock_both_ways() {
    let program = "M03 S900\nG00 X46 Z0\nG01 Z-20 F600\nG04 X1\nG01 Z-40\nG00 X60\nM30\n";
    let proof = Arc::new(proved(program, &Tables::default(), BAR));
    let run = Prediction::run(
        rigs::simulated(Machine::reference()),
        Tables::default(),
        Source::new("part.nc", program),
        SkipSwitches::OFF,
    )
    .unwrap();
    let mut replay = Replay::new(proof.clone());
    let mut at = |seconds: f64| replay.scene(run.timeline.travelled_at(&proof, seconds));
    assert_eq!(at(run.job.seconds()).stock, proof.part);
    let (later, earlier) = (at(2.25), at(1.5));
    assert!(
        (earlier.tip.x - later.tip.x - 7.5).abs() < 0.02 && earlier.origin.line == 3,
        "{} {}",
        earlier.tip,
        later.tip
    );
    near(earlier.stock.diameter_at(earlier.tip.x + 0.1), 46.0);
    near(earlier.stock.diameter_at(earlier.tip.x - 0.1), 50.0);
    assert_eq!(at(3.3).tip.x, -20.0);
    assert_eq!(at(0.0).stock.diameter_at(-1.0), Some(50.0));
}
