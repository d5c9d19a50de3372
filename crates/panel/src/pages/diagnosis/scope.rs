//! The scope: captures of any channel, now or on a trigger, and the flight recorder's files.

use crate::dialog::Files;
use crate::prelude::*;
use crate::units::date;

const MOST_CHANNELS: usize = 4;
/// The share of a triggered capture that lies before the trigger.
const BEFORE: f64 = 0.2;

pub struct Scope {
    shot: Shot,
    waiting: bool,
    capture: Capture,
}

impl Default for Scope {
    fn default() -> Scope {
        let channels = vec!["Z.speed".into(), "Z.error".into()];
        let shot = Shot { channels, length: 2.0, trigger: None, level: 0.0, falling: false, before: 0.0 };
        Scope { shot, waiting: false, capture: Capture::default() }
    }
}

fn scope(screen: &mut Screen) -> &mut Scope {
    screen.memory.of::<Scope>()
}

impl Scope {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk) {
        self.show_keys(ui, rect.cut_bottom(KEY_HEIGHT), desk);
        let names = desk.fetch::<Vec<String>>(Request::Channels, desk.settled_revision).unwrap_or_default();
        let (columns, chosen) = ([Column::words(tr!("Channels", "通道"), 1.0)], &mut self.shot.channels);
        table(ui, rect.cut_left(140.0), "channels", &columns, names.len(), |row, index| {
            let (name, on) = (&names[index], chosen.contains(&names[index]));
            if row.choose(&tr!("Channel {name}", "通道 {name}"), on).clicked() {
                chosen.retain(|it| it != name);
                chosen.extend((!on).then(|| name.clone()));
                chosen.drain(..chosen.len().saturating_sub(MOST_CHANNELS));
            }
            row.text(Text::new(name).fit());
        });
        match (self.waiting, self.capture.rows.last().zip(self.capture.rows.first())) {
            (true, _) => empty(ui, rect, tr!("Waiting for the capture...", "正在等待采集...")),
            (_, None) => empty(
                ui,
                rect,
                tr!("Choose up to four channels, then press Capture.", "最多选择四个通道，然后按采集。"),
            ),
            (_, Some((last, first))) => {
                let times = rect.cut_bottom(14.0);
                Text::new(format!("{:.3} s", first[0])).size(12.0).colour(DIM).at(ui, times);
                Text::figure(format!("{:.3} s", last[0])).size(12.0).colour(DIM).at(ui, times);
                (1..)
                    .zip(rect.rows(self.capture.columns.len() - 1))
                    .for_each(|(column, rect)| trace(ui, rect, &self.capture, column));
            }
        }
    }

    fn show_keys(&mut self, ui: &Ui, rect: Rect, desk: &mut Desk) {
        let [capture, length, trigger, recorded, export] = rect.split();
        if Key::new(tr!("Capture", "采集"))
            .tone(BLUE)
            .enabled(!self.waiting && !self.shot.channels.is_empty())
            .at(ui, capture)
        {
            let before = if self.shot.trigger.is_some() { self.shot.length * BEFORE } else { 0.0 };
            self.take(desk, Request::Scope(Shot { before, ..self.shot.clone() }));
        }
        if Key::new(tr!("Length", "时长")).caption(format!("{} s", self.shot.length)).at(ui, length) {
            let entry = Entry::number(tr!("Length, in seconds", "时长（秒）"));
            desk.open(entry.on_number(tr!("Set", "设定"), |screen, length| scope(screen).shot.length = length));
        }
        let none = tr!("None: the time just past", "无：采集刚过去的时间");
        let caption = self
            .shot
            .trigger
            .as_ref()
            .map(|it| format!("{it} {} {}", if self.shot.falling { '↓' } else { '↑' }, self.shot.level));
        if Key::new(tr!("Trigger", "触发")).caption_if(caption).at(ui, trigger) {
            let question =
                Choice::new(tr!("Trigger", "触发"), "").option(none, |screen| scope(screen).shot.trigger = None);
            let offer = |question: Choice, name: String| {
                question.option(name.clone(), |screen| ask_for_level(&mut screen.desk, name))
            };
            desk.open(self.shot.channels.iter().cloned().fold(question, offer));
        }
        if Key::new(tr!("Recordings", "报警录波")).enabled(!self.shot.channels.is_empty()).at(ui, recorded) {
            desk.call(Request::Recordings, offer_recordings);
        }
        if Key::new(tr!("Export CSV", "导出 CSV")).enabled(!self.capture.rows.is_empty()).at(ui, export) {
            desk.open(Files::store("scope.csv".into(), self.capture.csv().into_bytes()));
        }
    }

    fn take(&mut self, desk: &mut Desk, request: Request) {
        self.waiting = true;
        desk.ask(request, |screen, outcome| {
            scope(screen).waiting = false;
            match outcome {
                Ok(Reply::Capture(capture)) => scope(screen).capture = capture,
                other => other.err().into_iter().for_each(|why| screen.desk.refuse(why)),
            }
        });
    }
}

fn ask_for_level(desk: &mut Desk, channel: String) {
    let edges = [(tr!("Rising", "上升沿"), false), (tr!("Falling", "下降沿"), true)];
    desk.open(edges.into_iter().fold(
        Entry::number(tr!("Level of {channel}", "{channel} 的触发值")),
        |entry, (label, falling)| {
            let trigger = Some(channel.clone());
            entry.on_number(label, move |screen, level| {
                scope(screen).shot = Shot { trigger, level, falling, ..scope(screen).shot.clone() }
            })
        },
    ));
}

fn offer_recordings(screen: &mut Screen, reply: Reply) {
    let Reply::Names(names) = reply else { return };
    let about = tr!("The ten seconds around each of the latest alarms.", "最近各次报警前后的十秒。");
    let offer = |question: Choice, name: String| {
        let dated = name.split_once('-').and_then(|(time, rest)| Some(format!("{}  {rest}", date(time.parse().ok()?))));
        question.option(dated.unwrap_or(name.clone()), |screen| {
            let scope = screen.memory.of::<Scope>();
            scope.take(&mut screen.desk, Request::Recording { name, channels: scope.shot.channels.clone() });
        })
    };
    screen.desk.open(names.into_iter().take(12).fold(Choice::new(tr!("Recordings", "报警录波"), about), offer));
}

/// Each column of the screen shows the least and the greatest of its samples, so no spike is lost.
fn trace(ui: &Ui, rect: Rect, capture: &Capture, column: usize) {
    let extremes = |rows: &[Vec<f64>]| {
        rows.iter().fold([f64::MAX, f64::MIN], |[low, high], row| [low.min(row[column]), high.max(row[column])])
    };
    let ([low, high], mut room) = (extremes(&capture.rows), card(ui, rect));
    let heading = room.cut_top(14.0);
    Text::new(&capture.columns[column]).size(13.0).colour(BLUE).at(ui, heading);
    Text::figure(format!("{low:.4} .. {high:.4}")).size(12.0).colour(DIM).at(ui, heading);
    let chunks = capture.rows.chunks(capture.rows.len().div_ceil(room.width() as usize).max(1));
    let step = room.width() / chunks.len() as f32;
    let height = |value: f64| if high > low { ((value - low) / (high - low)) as f32 } else { 0.5 };
    let point = |index: usize, value| room.left_bottom() + vec2(index as f32 * step, -height(value) * room.height());
    let points: Vec<Pos2> =
        chunks.enumerate().flat_map(|(index, rows)| extremes(rows).map(|value| point(index, value))).collect();
    ui.painter().extend(points.windows(2).map(|pair| egui::Shape::line_segment([pair[0], pair[1]], (1.2, BLUE))));
}
