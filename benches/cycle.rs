//! One cycle of the reference lathe while it cuts: the controller's own work, and all of it with the simulator.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use headstock::internal::config::Machine;
use headstock::internal::control::job::Job;

fn shaft() -> Job {
    Job::simulate(Machine::reference(), include_str!("../examples/shaft.nc"), &[]).expect("the example starts")
}

fn cycle(criterion: &mut Criterion) {
    let mut job = shaft();
    let mut step = move || {
        let mut nanoseconds = 0;
        if job.step(|sample| nanoseconds += sample.times.compute).is_some() {
            job = shaft();
        }
        nanoseconds
    };
    criterion.bench_function("cycle/controller", |bencher| {
        bencher.iter_custom(|cycles| Duration::from_nanos((0..cycles).map(|_| step()).sum()));
    });
    criterion.bench_function("cycle/with simulator and planner", |bencher| bencher.iter(&mut step));
}

criterion_group!(benches, cycle);
criterion_main!(benches);
