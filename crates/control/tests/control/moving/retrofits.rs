//! Spindles on inverters, with coarse encoders.

use model::alarm::catalogue::motion::{ENCODER_TOO_COARSE, SPEED_NOT_REACHED};
use model::geometry::Spindle;

use super::rig::*;

fn pass(rpm: u32, lead: f64) -> String {
    format!("M03 S{rpm}\nG00 X30 Z16\nG32 Z-30 F{lead}\nG00 X40\nM30\n")
}

#[test]
fn a_coarse_encoder_is_followed_smoothly_even_where_its_counts_beat_with_the_cycle() {
    for (counts, lead) in [(100, 1.0), (100, 2.0), (100, 6.0), (400, 2.0), (1024, 6.0), (4096, 6.0), (65_536, 6.0)] {
        let wander = [150, 299, 450, 600, 606, 1190].map(|rpm| {
            let rig = Rig::on(inverter_lathe(counts), &pass(rpm, lead), &[]).finished();
            let cutting = rig.line(3).filter(|row| (-16.0..0.0).contains(&row.real[Z]));
            spread(cutting.map(|row| row.real[Z] + lead * row.real[S]))
        });
        let count = lead / f64::from(counts) * 1e3;
        figure(&format!("{counts} counts, lead {lead}"), extent(wander).1, 3.0 + 1.5 * count);
    }
}

#[test]
fn a_lead_that_the_encoder_is_too_coarse_for_is_refused_before_it_moves() {
    for program in [pass(200, 12.0), "M03 S100\nG00 X0 Z16\nG33 Z-30 F12\nM30\n".into()] {
        let rig = Rig::on(inverter_lathe(100), &program, &[]).alarmed(&ENCODER_TOO_COARSE);
        assert!(rig.rows.iter().all(|row| row.sent[Z] >= 16.0));
    }
}

#[test]
fn slip_is_trimmed_either_way_round_as_far_as_the_machine_file_allows() {
    let slipping = |slip, program: &str| {
        let mut machine = inverter_lathe(400);
        machine.simulator.spindles.entry(Spindle::Main).or_default().slip = slip;
        Rig::on(machine, &format!("{program}\nG01 W-1 F600\nG04 P2500\nM30\n"), &[])
    };
    for (program, rpm) in [("M03 S900", 900.0), ("M04 S3000", -3000.0), ("M03 S100", 100.0)] {
        let rig = slipping(0.1, program).finished();
        assert_near(rig.line(3).nth(2400).unwrap().speed[S] * 60.0 / rpm, 1.0, 0.01);
        assert!(rig.rows.iter().all(|row| row.speed[S] * 60.0 / rpm < 1.02));
    }
    slipping(0.2, "M03 S900").alarmed(&SPEED_NOT_REACHED);
}

#[test]
fn a_spindle_that_coasts_between_few_counts_does_not_count_as_standing() {
    let mut rig = Rig::on(inverter_lathe(100), "M03 S600\nG04 P5000\nM30\n", &["1:fault=S"]);
    rig.until(|rig| rig.job.alarm.is_some() && rig.status().standstill);
    assert_near(rig.last().speed[S] * 60.0, 0.0, 3.0);
}
