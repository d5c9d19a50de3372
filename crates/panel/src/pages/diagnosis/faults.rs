//! Faults that can be caused on the simulated lathe, to see how the control meets them.

use crate::prelude::*;

pub fn show(ui: &mut Ui, mut rect: Rect, desk: &mut Desk, diagnosis: &Diagnosis) {
    let (mut mend, general) = (rect.cut_bottom(KEY_HEIGHT), rect.cut_bottom(KEY_HEIGHT));
    let mut inject = |pressed: bool, action: &str| {
        if pressed {
            desk.send(Request::Inject { action: action.into() });
        }
    };
    let faults = [
        ("unplug", tr!("Pull the cable", "拔掉网线")),
        ("fault", tr!("Trip", "驱动器故障")),
        ("jam", tr!("Jam", "卡死")),
    ];
    let columns = [
        Column::words(tr!("Device", "设备"), 1.0),
        Column::words("", 1.0),
        Column::words("", 1.0),
        Column::words("", 1.0),
    ];
    table(ui, rect, "faults", &columns, diagnosis.devices.len(), |row, index| {
        let name = &diagnosis.devices[index].name;
        row.text(Text::new(name));
        let is_drive = diagnosis.drives.iter().any(|drive| drive.device == *name);
        for (action, label) in &faults[..if is_drive { faults.len() } else { 1 }] {
            inject(row.key(Key::new(label).named(format!("{label} {name}"))), &format!("{action}={name}"));
        }
    });
    let others = [
        ("drop=1", tr!("Lose a frame", "丢失 1 帧")),
        ("drop=50", tr!("Lose 50 frames", "丢失 50 帧")),
        ("sag=10", tr!("Spindle sags", "主轴掉速")),
        ("estop", tr!("Wired E-stop", "硬件急停")),
    ];
    for ((action, label), cell) in others.into_iter().zip(general.columns(4)) {
        inject(Key::new(label).at(ui, cell), action);
    }
    inject(
        Key::new(tr!("Mend everything", "排除全部故障"))
            .tone(BLUE)
            .at(ui, mend.cut_right(general.columns(4)[3].width())),
        "mend",
    );
    Text::new(tr!("A fault stays until it is mended. Then press Reset.", "故障在排除前一直存在，排除后请按复位。"))
        .colour(DIM)
        .fit()
        .at(ui, mend);
}
