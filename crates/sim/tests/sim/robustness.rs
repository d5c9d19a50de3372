//! No frame makes the simulator panic or allocate.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::master::*;
use crate::servo::*;

/// Mostly the registers that mean something.
fn any_datagram() -> impl Strategy<Value = Vec<u8>> {
    let registers =
        [0x0120_u32, 0x0420, 0x0502, 0x0600, 0x0808, 0x0810, 0x0910, 0x0920, 0x0981, 0x0990, 0x09A0, 0xFFF8];
    let register = prop_oneof![3 => proptest::sample::select(registers.to_vec()), 1 => 0..0x1500_u32];
    (0..16_u8, register, vec(any::<u8>(), 0..20))
        .prop_map(|(command, register, data)| frame(command, register << 16 | u32::from(X.wrapping_neg()), &data))
}

fn any_sdo() -> impl Strategy<Value = Vec<u8>> {
    let index = proptest::sample::select(vec![0x1008_u16, 0x1600, 0x1C12, 0x2000, 0x6060, 0x6085, 0x60C2]);
    (0..130_u8, any::<u8>(), index, 0..3_u8, vec(prop_oneof![Just(0), any::<u8>()], 116)).prop_map(
        |(length, command, index, sub, data)| {
            let header = [length, 0, 0, 0, 0, 3, 0, 0x20, command, index as u8, (index >> 8) as u8, sub];
            frame(BWR, 0x1000 << 16, &[&header[..], &data].concat())
        },
    )
}

fn any_frame() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        any_datagram(),
        any_sdo(),
        Just(frame(BRD, 0x1080 << 16, &[0; 128])),
        vec(any::<u8>(), 64).prop_map(|image| frame(LRW, u32::from(64 * X), &image)),
        (any_datagram(), 0..40_usize).prop_map(|(frame, length)| frame.into_iter().take(length).collect()),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn arbitrary_frames_are_survived_without_allocating(mut frames in vec(any_frame(), 200)) {
        let Master { mut lathe, now, .. } = Rig::new(X, &[]).enabled(8).master;
        let used = allocation_counter::measure(|| {
            for (count, frame) in (1..).zip(&mut frames) {
                lathe.process(frame, now + count * MS / 4);
            }
        });
        prop_assert_eq!(used.count_total, 0);
        prop_assert!(lathe.truth().servos[SLIDE].position.is_finite());
    }
}
