//! The plant against closed forms, which are worked out here in SI units.

use super::*;

const RATED: f64 = 5000.0;
const CYCLE: f64 = 1e-4;

type Complex = [f64; 2];

fn times([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

fn over(above: Complex, [c, d]: Complex) -> Complex {
    times(above, [c, -d]).map(|part| part / (c * c + d * d))
}

fn plus([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a + c, b + d]
}

fn under(order: Order) -> Forces {
    Forces { order, effort: Effort::FULL, load: 0.0, grip: 1.0, jammed: false, brake_released: true }
}

fn run(plant: &mut Drivetrain, forces: Forces, seconds: f64) {
    (0..(seconds / CYCLE).round() as u32).for_each(|_| plant.run(forces, CYCLE));
}

#[track_caller]
fn near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() < share, "{found} is not {wanted}");
}

/// From the position demand to the motor and to the slide.
fn closed_form(hertz: f64) -> [Complex; 2] {
    let w = TAU * hertz;
    let spring = [80e6, w * 2.0 * 0.04 * (80e6 * 600.0 * 100.0 / 700.0_f64).sqrt()];
    let (motor, slide) = ([-600.0 * w * w, 300.0 * w], [-100.0 * w * w, 500.0 * w]);
    let passed_on = over(spring, plus(spring, slide));
    let stiffness = plus(motor, times(slide, passed_on));
    let speed_loop = over([1.0, -1.0 / (w * 0.02)].map(|part| part * TAU * 40.0 * 700.0), [1.0, w * 0.0004]);
    let followed = over(times(speed_loop, [50.0, 0.0]), plus(stiffness, times(speed_loop, [50.0, w])));
    [followed, times(followed, passed_on)]
}

#[test]
fn without_dry_friction_a_slide_has_the_frequency_response_of_two_masses_under_three_loops() {
    let given = SimulatedSlide { friction: 0.0, motor_friction: 0.0, ..Default::default() };
    for hertz in [2.0, 10.0, 40.0, 100.0, 142.0, 154.0, 250.0] {
        let mut plant = Drivetrain::slide(&given, RATED, 50.0, 0.0, 0.0);
        let (angle, mut found) = (|cycle: u32| TAU * hertz * f64::from(cycle) * CYCLE, [[0.0; 2]; 2]);
        for cycle in 1..=10_000 {
            let [from, to] = [cycle - 1, cycle].map(|cycle| 0.01 * angle(cycle).cos());
            plant.run(under(Order::Follow { from, to, feed_forward: 0.0 }), CYCLE);
            for (sum, at) in found.iter_mut().zip([plant.encoder().0, plant.position()]).filter(|_| cycle > 5000) {
                *sum = plus(*sum, [angle(cycle).cos(), -angle(cycle).sin()].map(|part| part * at / 0.01 / 2500.0));
            }
        }
        for (found, wanted) in found.into_iter().zip(closed_form(hertz)) {
            let [real, imaginary] = over(found, wanted);
            assert!((real - 1.0).hypot(imaginary) < 0.03, "{hertz} Hz: {found:?} is not {wanted:?}");
        }
    }
}

#[test]
fn steady_sliding_takes_coulomb_stribeck_and_viscous_friction_and_winds_the_screw_up() {
    for speed in [0.5, 2.0, -10.0, 200.0_f64] {
        let mut plant = Drivetrain::slide(&SimulatedSlide::default(), RATED, 50.0, 0.0, 0.0);
        for cycle in 0..10_000 {
            let [from, to] = [cycle, cycle + 1].map(|cycle| speed * f64::from(cycle) * CYCLE);
            plant.run(under(Order::Follow { from, to, feed_forward: speed }), CYCLE);
        }
        let dry = (1.0 + 0.3 * (-speed * speed / 4.0).exp()).copysign(speed);
        near(plant.torque * RATED, 400.0 * dry + 0.8 * speed, 0.01);
        near(plant.encoder().0 - plant.position(), (250.0 * dry + 0.5 * speed) / 80e3, 0.01);
    }
}

#[test]
fn a_slant_slide_falls_from_when_its_brake_has_opened_until_it_has_closed() {
    let given = SimulatedSlide { slope: 45.0, brake: true, ..Default::default() };
    let (mut plant, off) = (Drivetrain::slide(&given, RATED, 50.0, 0.0, 0.0), under(Order::Coast));
    run(&mut plant, Forces { brake_released: false, ..off }, 0.5);
    run(&mut plant, off, 0.039);
    assert_eq!(plant.encoder().0, 0.0);
    run(&mut plant, off, 0.1);
    let before = plant.encoder().1;
    run(&mut plant, Forces { brake_released: false, ..off }, 0.059);
    let (weight, speed) = (100.0 * 9.81 * 0.5_f64.sqrt(), (plant.encoder().1 + before) / 2.0);
    near((before - plant.encoder().1) / 0.059, (weight - 400.0 + 0.8 * speed) / 0.7, 0.02);
    run(&mut plant, Forces { brake_released: false, ..off }, 0.05);
    assert_eq!(plant.encoder().1, 0.0);
}

#[test]
fn a_spindle_droops_when_a_cut_begins_and_loses_the_angle_that_its_integral_part_needs() {
    let (rated, turning) = (44.0, under(Order::Speed(10.0)));
    let mut plant = Drivetrain::rotor(&SimulatedRotor::default(), rated, 30.0, 0.0);
    run(&mut plant, turning, 1.0);
    let before = plant.position();
    run(&mut plant, Forces { load: 0.5, ..turning }, 1.0);
    near(before + 10.0 - plant.position(), 0.5 * rated / (TAU * 15.0) * 0.05, 0.02);
}
