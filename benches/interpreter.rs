//! Blocks a second through the parser and the interpreter, at two sizes to show that time is linear.

use std::fmt::Write;
use std::sync::Arc;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use language::program::Source;
use language::{Dry, Interpreter};
use model::config::Machine;
use model::tables::Tables;

/// As a CAM system writes: short lines, with an arc or a new feed now and then.
fn cam_program(blocks: u64) -> String {
    let mut text = String::from("G00 X40 Z0\nG01 F600\n");
    for n in 0..blocks {
        let (x, z) = (40.0 + 4.0 * (n as f64 * 0.01).sin(), -0.05 * (n % 4000) as f64);
        match n % 20 {
            7 => writeln!(text, "N{n} G02 X{x:.3} Z{z:.3} R12.5"),
            15 => writeln!(text, "N{n} G01 X{x:.3} Z{z:.3} F{}", 500 + n % 200),
            _ => writeln!(text, "N{n} G01 X{x:.3} Z{z:.3}"),
        }
        .expect("a string takes any text");
    }
    text + "M30\n"
}

/// Every other block jumps, so each needs a search for its label.
fn jumping_program(blocks: u64) -> String {
    let pair = |n: u64| format!("N{n} G00 X{} Z-1\nGOTO{}\n", 20 + n % 2, n + 1);
    (0..blocks / 2).map(pair).chain([format!("N{} M30\n", blocks / 2)]).collect()
}

fn interpret(criterion: &mut Criterion) {
    let machine = Machine::reference();
    let mut group = criterion.benchmark_group("interpreter");
    group.sample_size(10);
    for (name, write) in [("cam", cam_program as fn(u64) -> String), ("jumps", jumping_program)] {
        for blocks in [200_000, 2_000_000] {
            let text = write(blocks);
            group.throughput(Throughput::Elements(blocks));
            group.bench_function(BenchmarkId::new(name, blocks), |bencher| {
                bencher.iter(|| {
                    let mut interpreter = Interpreter::new(
                        dialects::dialect(&machine.program),
                        &machine,
                        Tables::default(),
                        machine.reference_point(),
                    );
                    interpreter.start(Arc::new(Source::new(name, text.clone())));
                    Dry::new(interpreter).try_fold(0, |steps, step| step.map(|_| steps + 1)).expect("no alarm")
                });
            });
        }
    }
}

criterion_group!(benches, interpret);
criterion_main!(benches);
