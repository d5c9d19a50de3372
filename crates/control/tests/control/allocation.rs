//! The cycle never allocates or frees.

use control::job::{Action, Job, Outcome, mending};
use model::config::Machine;
use protocol::RunState;

/// Turns the cycle by hand, so that only its own allocations are counted.
fn count_allocations(job: &mut Job, cycles: u32) -> u64 {
    let mut allocations = 0;
    for _ in 0..cycles {
        job.controller.work_ahead();
        let counted = allocation_counter::measure(|| job.controller.machinery().unwrap().tick());
        allocations += counted.count_total + counted.count_current.unsigned_abs();
        while job.controller.machinery().unwrap().next_sample().is_some() {}
    }
    allocations
}

#[test]
fn no_cycle_of_any_example_allocates() {
    for file in rigs::examples() {
        let mut job = rigs::job(Machine::reference(), &std::fs::read_to_string(&file).unwrap(), &[]);
        let mut seconds = 0;
        while job.executive().is_active() {
            job.act(Action::Start);
            assert_eq!(count_allocations(&mut job, 1000), 0, "{} after {seconds} s", file.display());
            seconds += 1;
        }
        assert!(seconds > 1 && job.executive().state() == RunState::Ready, "{}", file.display());
        assert_eq!(job.finish(|_| {}), Outcome::Finished);
    }
}

#[test]
fn nor_does_a_fault_or_the_recovery_from_it() {
    let machine = Machine::reference();
    for fault in ["estop", "fault=X", "jam=Z", "unplug=Z", "drop=50"] {
        let mut job = rigs::job(machine.clone(), "M03 S500\nG01 X50 Z0 F3000\nM30\n", &[]);
        let mut allocations = count_allocations(&mut job, 800);
        job.act(Action::parse(fault, &machine).unwrap());
        allocations += count_allocations(&mut job, 1500);
        mending(&machine).into_iter().for_each(|injection| job.act(Action::Inject(injection)));
        job.controller.call(protocol::Request::Reset).unwrap();
        allocations += count_allocations(&mut job, 4000);
        assert_eq!((allocations, job.executive().state()), (0, RunState::Ready), "{fault}");
    }
}

#[test]
fn the_counter_sees_an_allocation() {
    assert_eq!(allocation_counter::measure(|| drop(std::hint::black_box(Box::new(1)))).count_total, 1);
}
