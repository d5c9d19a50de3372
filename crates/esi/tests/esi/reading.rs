//! What is read from files that can be read.

use esi::*;

use crate::{DRIVE, sample};

fn drive() -> Device {
    let mut file = EsiFile::read(&sample("drive.xml")).unwrap();
    assert_eq!((file.vendor_name.as_str(), &file.warnings[..]), ("Turn Works", &[][..]));
    file.devices.remove(0)
}

#[test]
fn every_way_of_saving_gives_the_same_device() {
    let labelled = |label: &str| DRIVE.replace("ISO8859-1", label);
    let latin = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let saved: [Vec<u8>; 8] = [
        latin(DRIVE),
        latin(&labelled("utf-8")),
        encoding_rs::GB18030.encode(&labelled("gb2312")).0.into(),
        format!("\u{feff}{}", DRIVE.replace('\n', "\r\n")).into(),
        format!("\u{feff}{}", labelled("UTF-16")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\n  {DRIVE}\0\0").into(),
        DRIVE.replace("<EtherCATInfo ", "<!DOCTYPE EtherCATInfo><EtherCATInfo xmlns=\"urn:made-up\" ").into(),
        DRIVE.replace(">TW-1</Type>", ">\n TW<!-- <a> -->&#45;1 </Type>").into(),
    ];
    assert_eq!(drive().name, "Servo <1 µs, Größe 2");
    for (case, bytes) in saved.iter().enumerate() {
        assert_eq!(EsiFile::parse("t", bytes).unwrap().devices[0], drive(), "case {case}");
    }
}

#[test]
fn process_data_and_start_up_are_read() {
    let Device { sync_managers, content, mailbox, dc_modes, timeouts, .. } = drive();
    let layout: Vec<_> = sync_managers.iter().map(|sm| (sm.kind, sm.start, sm.enabled)).collect();
    use SyncKind::*;
    assert_eq!(
        layout,
        [(MailboxOut, 0x1000, true), (MailboxIn, 0x1400, true), (Outputs, 0x1800, true), (Inputs, 0x1C00, false)]
    );
    let pdos: Vec<_> =
        content.pdos().map(|pdo| (pdo.index, pdo.fixed, pdo.mandatory, pdo.sync_manager, pdo.bits())).collect();
    assert_eq!(
        pdos,
        [(0x1600, false, false, Some(2), 24), (0x1701, true, false, None, 32), (0x1A00, true, true, Some(3), 16)]
    );
    assert!(content.rx_pdos[0].conflicts_with(&content.rx_pdos[1]) && content.profiles == [402]);
    let coe = Some(Coe { pdo_assign: true, pdo_config: true, ..Coe::default() });
    assert_eq!(mailbox, Some(Mailbox { coe, eoe: true, data_link_layer: true, ..Mailbox::default() }));
    let command = &content.init_commands[0];
    assert_eq!(
        (&*command.transitions[0], command.index, command.sub_index, &*command.data),
        ("PS", 0x60C2, 2, &[0xFD][..])
    );
    assert_eq!((dc_modes[0].assign_activate, dc_modes[1].assign_activate), (0x300, 0));
    assert_eq!(dc_modes[0].sync0, SyncTiming { cycle_ns: 0, factor: -2, shift_ns: -500 });
    assert_eq!(
        (timeouts.safe_op_to_op_ms, timeouts.mailbox_response_ms, timeouts.back_to_init_ms),
        (Some(9000), Some(2000), None)
    );
}

#[test]
fn dictionary_types_are_written_out_with_their_defaults() {
    let content = drive().content;
    let entry = |index, sub_index| {
        let entry = content.entry(index, sub_index).unwrap();
        (entry.data_type.as_str(), entry.bits, entry.default.as_deref())
    };
    assert_eq!(entry(0x1008, 0), ("STRING(4)", 32, Some(&b"TW-1"[..])));
    assert_eq!(entry(0x1C12, 1), ("UINT", 16, Some(&[0x00, 0x16][..])));
    assert_eq!(entry(0x1C12, 2), ("UINT", 16, None));
    assert_eq!(entry(0x2000, 0), ("USINT", 8, Some(&[46][..])));
    assert_eq!(entry(0x2000, 1), ("UINT", 16, None));
    assert_eq!(entry(0x2000, 46), ("DINT", 32, Some(&[10, 0, 0, 0][..])));
    assert_eq!(entry(0x6060, 0), ("SINT", 8, Some(&[8][..])));
    assert_eq!(content.entry(0x2000, 46).unwrap().min, Some((-4000i32).to_le_bytes().into()));
    let access = |index, sub_index| content.entry(index, sub_index).unwrap().access;
    assert!(access(0x1C12, 2).write_in_pre_op_only && !access(0x1C12, 0).write);
    assert_eq!(access(0x6060, 0), Access { read: true, write: true, rx_mappable: true, ..Access::default() });
}

#[test]
fn modules_from_a_referenced_file_move_with_their_slots() {
    let file = EsiFile::read(&sample("coupler.xml")).unwrap();
    assert_eq!(file.warnings, []);
    let rack = &file.devices[0];
    assert_eq!(rack.content.entry(0x1000, 0).unwrap().default, Some(vec![0x89, 0x13, 0, 0]));
    assert_eq!(rack.default_modules(), [0x10]);
    let fitted = file.fit(rack, &[0x10, 0, 0x10]).unwrap().content;
    let pdos: Vec<_> = fitted.pdos().map(|pdo| (pdo.index, pdo.entries[0].index, pdo.entries[1].index)).collect();
    assert_eq!(pdos, [(0x1600, 0x6040, 0x2000), (0x1620, 0x7040, 0x2000)]);
    assert_eq!(fitted.init_commands[1].index, 0x7060);
    for wrong in [&[0x20][..], &[0x10, 0x20], &[0x77], &[0x10; 4]] {
        assert!(file.fit(rack, wrong).is_err(), "{wrong:x?}");
    }
}

#[test]
fn the_nearest_revision_is_found() {
    let mut library = Library::default();
    library.add(&sample("")).unwrap();
    let found = |revision: u32| library.find(0xE000_0A01, 257, revision << 16).unwrap().1.revision.unwrap() >> 16;
    assert_eq!([0, 1, 2, 3, 4].map(found), [1, 1, 1, 3, 3]);
    assert!(library.find(7, 257, 0).is_none());
}
