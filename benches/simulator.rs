//! The simulator's share of one cycle: all seven devices of the reference lathe, with every drive moving in CSP.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use ethercat::bus::Bus;
use model::alarm::Faults;
use model::config::Machine;
use model::signals::{Commanded, Power, Sensed, Target};
use sim::link::SimLink;

fn cycle(criterion: &mut Criterion) {
    let machine = Machine::reference();
    let mut bus = Bus::start(&machine, Box::new(SimLink::virtual_time(&machine).unwrap())).unwrap();
    let (mut commanded, mut sensed, mut faults) = (Commanded::default(), Sensed::default(), Faults::default());
    bus.wait();
    bus.exchange(&commanded, &mut sensed, &mut faults);
    let (start, mut cycles) = (sensed.servos, 0_u64);
    let mut turn = || {
        cycles += 1;
        // The first 100 cycles are for enabling.
        let seconds = cycles.saturating_sub(100) as f64 * machine.cycle_seconds();
        for (servo, _) in machine.drives() {
            let (position, velocity) = (start[servo].position + 1.0 - seconds.cos(), seconds.sin());
            commanded.servos[servo].power = Power::On;
            commanded.servos[servo].target = Target::Position { position, velocity };
        }
        bus.wait();
        bus.exchange(&commanded, &mut sensed, &mut faults);
        assert!(cycles < 100 || machine.drives().all(|(servo, _)| sensed.servos[servo].enabled));
        Duration::from_nanos(bus.health().link_ns)
    };
    criterion
        .bench_function("simulator/cycle", |bencher| bencher.iter_custom(|count| (0..count).map(|_| turn()).sum()));
}

criterion_group!(benches, cycle);
criterion_main!(benches);
