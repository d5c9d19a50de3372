//! Accuracy on the shop lathe, judged on where its slides and its spindle really are.

use model::alarm::catalogue::motion::SCALE_DISAGREES;
use model::config::Machine;
use model::config::axis::ScaleSettings;
use model::config::bus::{DeviceKind, DeviceSettings};
use model::geometry::Axis;

use super::rig::*;

const PLAIN: &str = "motion.friction_compensation=false";

/// Of the middle one of three circles.
pub fn roundness(machine: Machine, radius: f64, feed: f64) -> f64 {
    let circles = format!("G02 I0 K-{radius} F{feed}\n").repeat(3);
    let rig = Rig::on(machine, &format!("G98 G00 X180 Z{}\n{circles}M30\n", 80.0 + radius), &[]).finished();
    spread(rig.line(3).map(|row| (row.real[X] - 90.0).hypot(row.real[Z] - 80.0)))
}

pub fn groove(machine: Machine, speeds: &[u32], cues: &[&str]) -> f64 {
    let pass = |rpm| format!("M03 S{rpm}\nG00 X30 Z20\nG32 Z-30 F2\nG00 X40\nZ20\n");
    let rig = Rig::on(machine, &(speeds.iter().map(pass).collect::<String>() + "M30\n"), cues).finished();
    let cutting = rig.rows.iter().filter(|row| row.line % 5 == 3 && (-20.0..=0.0).contains(&row.real[Z]));
    2.0 * angle_spread(cutting.map(|row| row.real[S] + row.real[Z] / 2.0))
}

pub fn tap(machine: Machine, rpm: u32, lead: f64) -> f64 {
    let rig = Rig::on(machine, &format!("G00 X0 Z5\nM29 S{rpm}\nG84 Z-20 F{lead}\nG80\nM30\n"), &[]).finished();
    spread(rig.line(3).filter(|row| row.real[Z] < 0.0).map(|row| row.real[Z] + lead * row.real[S]))
}

#[test]
fn compensation_takes_away_most_of_a_circles_error_through_either_offset() {
    let by_velocity = ["axes.X.tuning.torque_offset=false", "axes.Z.tuning.torque_offset=false"];
    // On the fastest, the wind-up cannot be taken up in time within its share of the jerk.
    for (radius, feed, goal) in [(10.0, 2000.0, 1e3 / 3.0), (2.0, 300.0, 1e3 / 3.0), (20.0, 6000.0, 1e3 / 2.0)] {
        let (name, plain) = (format!("R{radius} F{feed}"), roundness(shop_lathe(&[PLAIN]), radius, feed));
        figure(&format!("{name}, plain"), plain, 100.0);
        figure(&format!("{name}, by torque"), roundness(shop_lathe(&[]), radius, feed), plain * goal);
        figure(&format!("{name}, by velocity"), roundness(shop_lathe(&by_velocity), radius, feed), plain * goal);
    }
}

#[test]
fn friction_that_is_30_percent_off_is_still_better_compensated_than_not_and_nothing_hunts() {
    for share in [0.7, 1.3] {
        let worn = |settings| {
            let mut machine = shop_lathe(settings);
            for slide in machine.simulator.axes.values_mut().flat_map(|axis| &mut axis.slide) {
                (slide.friction, slide.motor_friction) = (slide.friction * share, slide.motor_friction * share);
            }
            machine
        };
        let plain = roundness(worn(&[PLAIN]), 10.0, 2000.0);
        figure(&format!("friction × {share}, plain"), plain, 100.0);
        figure(&format!("friction × {share}"), roundness(worn(&[]), 10.0, 2000.0), plain * 1e3 * 0.6);
        let rig = Rig::on(worn(&[]), "G01 U-1 W-1 F500\nU0.004 W0.002\nG04 P1000\nG04 P2000\nM30\n", &[]).finished();
        for slide in [X, Z] {
            assert!(spread(rig.line(4).map(|row| row.real[slide])) < 1e-4);
            assert_near(rig.last().real[slide], 99.002 + if slide == X { 0.5 } else { 0.0 }, 0.003);
        }
    }
}

#[test]
fn thread_passes_share_a_groove_at_any_speed_and_under_a_cut() {
    figure("shop lathe, 100 to 3,000 rpm", groove(shop_lathe(&[]), &[100, 300, 1500, 3000], &[]), 10.0);
    for (newtons, depth, goal) in [(400, 0.1, 25.0), (1200, 0.3, 60.0)] {
        let loaded = groove(shop_lathe(&[]), &[700, 700], &[&format!("L8+1.1:cut={depth}"), "L8+1.5:cut=0"]);
        assert!(loaded > 0.005, "the cut was not felt");
        figure(&format!("shop lathe, a cut of {newtons} N begins and ends at once"), loaded, goal);
    }
    figure("shop lathe, 5 % sag", groove(shop_lathe(&[]), &[700, 700], &["L8+1.1:sag=5"]), 25.0);
}

#[test]
fn taps_keep_in_step() {
    for (rpm, lead) in [(1500, 1.0), (400, 1.75), (3000, 0.5), (1000, 3.0)] {
        figure(&format!("shop lathe, tap {lead} at {rpm} rpm"), tap(shop_lathe(&[]), rpm, lead), 20.0);
    }
}

fn with_scale(settings: &[&str]) -> Machine {
    let mut machine = shop_lathe(settings);
    machine.devices.push(DeviceSettings { name: "scale".into(), kind: DeviceKind::Encoder, ..Default::default() });
    let scale = ScaleSettings { encoder: "scale".into(), counts_per_unit: -1000.0, ..Default::default() };
    machine.axes.get_mut(&Axis::Z).unwrap().scale = Some(scale);
    machine
}

#[test]
fn a_scale_takes_out_a_screws_error_and_its_play_without_hunting() {
    let faults = ["simulator.axes.Z.count_error=0.0005", "simulator.axes.Z.backlash=0.02"];
    let program = "G00 Z-50\nG04 P900\nG04 P500\nZ-40\nG04 P900\nG04 P500\nM30\n";
    let error = |machine| {
        let rig = Rig::on(machine, program, &[]).finished();
        assert!([3, 6].iter().all(|line| spread(rig.line(*line).map(|row| row.real[Z])) < 0.001));
        let at = |line| rig.line(line).last().unwrap().real[Z];
        spread([rig.rows[0].real[Z] - rig.rows[0].sent[Z], at(3) + 50.0, at(6) + 40.0])
    };
    assert!(error(shop_lathe(&faults)) > 0.06);
    figure("with a scale of 1 µm", error(with_scale(&faults)), 2.5);
}

#[test]
fn a_scale_that_contradicts_the_motor_is_an_alarm_and_a_reset_goes_back_to_the_motor() {
    let machine = with_scale(&["simulator.axes.Z.count_error=0.02", "simulator.axes.Z.position=0"]);
    let mut rig = Rig::on(machine, "G01 Z-50 F3000\nM30\n", &[]).alarmed(&SCALE_DISAGREES);
    assert!((-12.0..-9.0).contains(&rig.last().real[Z]));
    rig.reset();
    assert_near(rig.last().sent[Z], rig.last().real[Z] * 1.02, 0.01);
    rig.again("G01 W2 F1000\nM30\n");
}
