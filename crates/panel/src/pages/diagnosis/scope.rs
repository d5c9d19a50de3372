//! The scope: captures of any channel, now or on a trigger, and the flight recorder's files.

use super::traces::{Channel, Traces};
use crate::dialog::Files;
use crate::prelude::*;
use crate::units::{Unit, moment};

const MOST_CHANNELS: usize = 4;
/// The share of a triggered capture that lies before the trigger.
const BEFORE: f64 = 0.2;

pub struct Scope {
    shot: Shot,
    waiting: bool,
    traces: Traces,
}

impl Default for Scope {
    fn default() -> Scope {
        let channels = vec!["Z.speed".into(), "Z.error".into()];
        let shot = Shot { channels, length: 2.0, trigger: None, level: 0.0, falling: false, before: 0.0 };
        Scope { shot, waiting: false, traces: Traces::default() }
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
            if row.choose(&tr!("Channel {}", "通道 {}", Channel::of(name).name), on).clicked() {
                chosen.retain(|it| it != name);
                chosen.extend((!on).then(|| name.clone()));
                chosen.drain(..chosen.len().saturating_sub(MOST_CHANNELS));
            }
            row.text(Text::new(Channel::of(name).name).fit());
        });
        match (self.waiting, self.traces.capture.rows.first()) {
            (true, _) => empty(ui, rect, tr!("Waiting for the capture...", "正在等待采集...")),
            (_, None) => empty(
                ui,
                rect,
                tr!("Choose up to four channels, then press Capture.", "最多选择四个通道，然后按采集。"),
            ),
            _ => self.traces.show(ui, rect),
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
        let caption = self.shot.trigger.as_ref().map(|it| {
            let Channel { name, factor, .. } = Channel::of(it);
            format!("{name} {} {}", if self.shot.falling { '↓' } else { '↑' }, Unit::Mm.brief(self.shot.level * factor))
        });
        if Key::new(tr!("Trigger", "触发")).caption_if(caption).at(ui, trigger) {
            let question =
                Choice::new(tr!("Trigger", "触发"), "").option(none, |screen| scope(screen).shot.trigger = None);
            let offer = |question: Choice, name: String| {
                question.option(Channel::of(&name).name, |screen| ask_for_level(&mut screen.desk, name))
            };
            desk.open(self.shot.channels.iter().cloned().fold(question, offer));
        }
        if Key::new(tr!("Recordings", "报警录波")).enabled(!self.shot.channels.is_empty()).at(ui, recorded) {
            desk.call(Request::Recordings, offer_recordings);
        }
        if Key::new(tr!("Export CSV", "导出 CSV")).enabled(!self.traces.capture.rows.is_empty()).at(ui, export) {
            desk.open(Files::store("scope.csv".into(), self.traces.capture.csv().into_bytes()));
        }
    }

    fn take(&mut self, desk: &mut Desk, request: Request) {
        self.waiting = true;
        desk.ask(request, |screen, outcome| {
            scope(screen).waiting = false;
            match outcome {
                Ok(Reply::Capture(capture)) => scope(screen).traces = Traces::of(capture),
                other => other.err().into_iter().for_each(|why| screen.desk.refuse(why)),
            }
        });
    }
}

fn ask_for_level(desk: &mut Desk, channel: String) {
    let edges = [(tr!("Rising", "上升沿"), false), (tr!("Falling", "下降沿"), true)];
    desk.open(edges.into_iter().fold(
        Entry::number(tr!("Level of {}", "{} 的触发值", Channel::of(&channel).title())),
        |entry, (label, falling)| {
            let (trigger, factor) = (Some(channel.clone()), Channel::of(&channel).factor);
            entry.on_number(label, move |screen, level| {
                scope(screen).shot = Shot { trigger, level: level / factor, falling, ..scope(screen).shot.clone() }
            })
        },
    ));
}

fn offer_recordings(screen: &mut Screen, reply: Reply) {
    let Reply::Names(names) = reply else { return };
    let about = tr!("The ten seconds around each of the latest alarms.", "最近各次报警前后的十秒。");
    let offer = |question: Choice, name: String| {
        let dated =
            name.split_once('-').and_then(|(time, rest)| Some(format!("{}  {rest}", moment(time.parse().ok()?))));
        question.option(dated.unwrap_or(name.clone()), |screen| {
            let scope = screen.memory.of::<Scope>();
            scope.take(&mut screen.desk, Request::Recording { name, channels: scope.shot.channels.clone() });
        })
    };
    screen.desk.open(names.into_iter().take(12).fold(Choice::new(tr!("Recordings", "报警录波"), about), offer));
}
