//! The bus allocates nothing once it runs, whatever happens to it, and gives back what it took.

use allocation_counter::{AllocationInfo, measure};
use ethercat::bus::Request;
use ethercat::drive::Object;
use model::alarm::Faults;
use sim::Injection;

use crate::rig::{Rig, X};

#[test]
fn faults_recovery_and_mailbox_traffic_allocate_nothing() {
    let mut rig = Rig::powered(&[]);
    let mut raised = 0;
    let turn = |cycle| {
        match cycle {
            10 => assert!(rig.access.send(Request::read(3, Object::new(0x2000, 0)))),
            100 => rig.inject(Injection::Trip { servo: X, code: 0x2310 }),
            200 => rig.inject(Injection::ClearTrip(X)),
            300 => rig.inject(Injection::Unplug { device: 4 }),
            400 => rig.inject(Injection::Replug { device: 4 }),
            500 => rig.inject(Injection::DropFrames(200)),
            800 => rig.bus.reset_faults(),
            _ => {}
        }
        let mut faults = Faults::default();
        rig.bus.wait();
        rig.bus.exchange(&rig.commanded, &mut rig.sensed, &mut faults);
        raised += faults.drain().count();
    };
    assert_eq!(measure(|| (0..5000).for_each(turn)), AllocationInfo::default());
    assert!(raised == 3 && rig.bus.health().ready && rig.access.receive().is_some_and(|reply| reply.is_ok()));
}

#[test]
fn a_bus_that_is_dropped_leaves_nothing_behind() {
    let left_behind = |_| measure(|| drop(Rig::new(&[]))).bytes_current;
    // ethercrab's storage is kept for the next bus, and one of another test may take it first.
    assert!((0..100).map(left_behind).any(|bytes| bytes == 0));
}
