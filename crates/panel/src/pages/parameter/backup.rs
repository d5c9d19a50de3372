//! Backing up and restoring the data folder.

use base64ct::{Base64, Encoding};

use crate::dialog::Files;
use crate::prelude::*;

pub fn show(ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
    let mut room = card(ui, rect.cut_top(84.0));
    let [back_up, restore, set_aside] = room.cut_bottom(40.0).split();
    let about = tr!(
        "A backup is one file with the parameters, programs and offsets.",
        "备份为单个文件，包含参数、程序和刀补。"
    );
    Text::new(about).colour(DIM).at(ui, room);
    if Key::new(tr!("Back up to a file", "备份到文件")).tone(BLUE).at(ui, back_up) {
        desk.call(Request::Backup, |screen, reply| {
            let Reply::Archive(archive) = reply else { return };
            let name = chrono::Local::now().format("headstock-%Y%m%d-%H%M%S.tar").to_string();
            match Base64::decode_vec(&archive) {
                Ok(bytes) => screen.desk.open(Files::store(name, bytes)),
                Err(error) => screen.desk.refuse(error.to_string()),
            }
        });
    }
    if Key::new(tr!("Restore from a file", "从文件恢复")).at(ui, restore) {
        desk.open(Files::load(tr!("Restore a backup", "恢复备份"), |screen, name, bytes| {
            confirm(&mut screen.desk, &name, Request::Restore { archive: Base64::encode_string(&bytes) });
        }));
    }
    if Key::new(tr!("Set a damaged file aside", "隔离损坏的文件")).at(ui, set_aside) {
        let about = tr!(
            "Enter the name that the alarm gives. The file is kept, and starts afresh.",
            "输入报警中给出的文件名。原文件将被保留，并重新建立。"
        );
        let entry = Entry::text(tr!("Damaged file", "损坏的文件"), "").about(about);
        desk.open(entry.on_text(tr!("Set aside", "隔离"), |screen, file| screen.desk.send(Request::SetAside { file })));
    }
    let snapshots = desk.fetch::<Vec<(String, u64)>>(Request::SnapshotTimes, status.revision).unwrap_or_default();
    let columns =
        [Column::words(tr!("Automatic snapshots", "自动快照"), 2.0), Column::words("", 2.0), Column::words("", 1.0)];
    table(ui, rect, "snapshots", &columns, snapshots.len(), |row, index| {
        let (name, taken) = &snapshots[index];
        row.text(Text::new(crate::units::date(*taken)));
        row.text(Text::new(name).size(13.0).colour(DIM));
        if row.key(Key::new(tr!("Restore", "恢复")).named(tr!("Restore {name}", "恢复 {name}"))) {
            confirm(desk, name, Request::RestoreSnapshot { name: name.clone() });
        }
    });
}

fn confirm(desk: &mut Desk, name: &str, request: Request) {
    let about = tr!(
        "It replaces the parameters, programs and offsets, and restarts the drives.",
        "将替换全部参数、程序和刀补，并重启驱动器。"
    );
    let restore = |screen: &mut Screen| screen.desk.send_and_tell(request, tr!("Restored.", "已恢复。"));
    desk.open(
        Choice::new(tr!("Restore {name}?", "恢复 {name}？"), about).option(tr!("Restore it", "确认恢复"), restore),
    );
}
