//! The bus allocates nothing once it runs, whatever happens to it, and gives back what it took.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use headstock::internal::alarm::Faults;
use headstock::internal::bus::Request;
use headstock::internal::drive::Object;
use headstock::internal::sim::Injection;

use crate::rig::{Rig, X};

thread_local! {
    /// This thread's calls to the allocator, and the bytes it holds.
    static USE: Cell<(u64, i64)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        USE.set((USE.get().0 + 1, USE.get().1 + layout.size() as i64));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        USE.set((USE.get().0 + 1, USE.get().1 - layout.size() as i64));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn faults_recovery_and_mailbox_traffic_allocate_nothing() {
    let mut rig = Rig::powered(&[]);
    let (before, mut raised) = (USE.get().0, 0);
    for cycle in 0..5000 {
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
    }
    assert_eq!(USE.get().0, before);
    assert!(raised == 3 && rig.bus.health().ready && rig.access.receive().is_some_and(|reply| reply.is_ok()));
}

#[test]
fn a_bus_that_is_dropped_leaves_nothing_behind() {
    let left_behind = |_| {
        let before = USE.get().1;
        drop(Rig::new(&[]));
        USE.get().1 - before
    };
    // ethercrab's storage is kept for the next bus, and one of another test may take it first.
    assert!((0..100).map(left_behind).any(|bytes| bytes == 0));
}
