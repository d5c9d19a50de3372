//! The controller's own share of an exchange with the reference lathe, and a start-up with the simulator's share.

use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use ethercat::bus::Bus;
use model::alarm::Faults;
use model::config::Machine;
use model::signals::{Commanded, Power, Sensed};
use sim::link::SimLink;

fn start(machine: &Machine) -> Bus {
    Bus::start(machine, Box::new(SimLink::virtual_time(machine).unwrap())).unwrap()
}

fn bus(criterion: &mut Criterion) {
    let machine = Machine::reference();
    criterion.bench_function("bus/start", |bencher| bencher.iter(|| start(&machine)));

    let (mut bus, mut commanded, mut sensed) = (start(&machine), Commanded::default(), Sensed::default());
    commanded.servos.0.iter_mut().for_each(|demand| demand.power = Power::On);
    let mut exchange = |_| {
        bus.wait();
        let began = Instant::now();
        bus.exchange(&commanded, &mut sensed, &mut Faults::default());
        began.elapsed() - Duration::from_nanos(bus.health().link_ns)
    };
    criterion
        .bench_function("bus/exchange", |bencher| bencher.iter_custom(|cycles| (0..cycles).map(&mut exchange).sum()));
}

criterion_group!(benches, bus);
criterion_main!(benches);
