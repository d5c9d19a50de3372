//! The controller's texts, which arrive in English, in the language of the screen. What has no translation
//! stays as it is, and so does an alarm's detail.

use std::sync::LazyLock;

use model::alarm::{Kind, catalogue};
use protocol::AlarmRow;

use super::current::{LANGUAGE, Language};

struct Translated {
    english: &'static Kind,
    cause: &'static str,
    remedy: &'static str,
}

/// Each line is `number|cause|remedy`.
const ALARM_LINES: &str = include_str!("alarms.txt");
/// Each line is `English|Chinese`, where `{}` stands for anything.
const REFUSAL_LINES: &str = include_str!("refusals.txt");

static ALARMS: LazyLock<Vec<Translated>> = LazyLock::new(|| {
    let kinds = catalogue::all();
    let read = |line: &'static str| {
        let [number, cause, remedy] = line.split('|').collect::<Vec<_>>()[..] else { return None };
        Some(Translated { english: kinds.iter().find(|kind| number.parse() == Ok(kind.number))?, cause, remedy })
    };
    ALARM_LINES.lines().filter_map(read).collect()
});

fn alarms() -> &'static [Translated] {
    if LANGUAGE.get() == Language::Chinese { &ALARMS } else { &[] }
}

fn message(english: &str) -> String {
    let (cause, detail) = english.split_at(english.find(": ").unwrap_or(english.len()));
    alarms().iter().find(|it| it.english.cause == cause).map_or(cause, |it| it.cause).to_owned() + detail
}

fn advice(english: &str) -> &str {
    alarms().iter().find(|it| it.english.remedy == english).map_or(english, |it| it.remedy)
}

pub fn cause(alarm: &AlarmRow) -> String {
    plain(&message(&alarm.message))
}

pub fn remedy(alarm: &AlarmRow) -> String {
    plain(advice(&alarm.remedy))
}

/// For an operator: parameters by their names, quotes for back-ticks, and no error numbers of the system.
pub fn plain(text: &str) -> String {
    let named = |word: &str| {
        let key = word.trim_matches(|letter: char| !letter.is_ascii_alphanumeric());
        match super::names::known_parameter(key).filter(|_| key.contains('.')) {
            Some(name) => word.replace('`', "").replace(key, &format!("“{name}”")),
            None => word.to_owned(),
        }
    };
    let text = text.replace(
        "`forget-tap`",
        &format!("`{}`", if LANGUAGE.get() == Language::Chinese { "更多 > 丝锥已取出" } else { "More > Tap is out" }),
    );
    let mut text = text.split(' ').map(named).collect::<Vec<_>>().join(" ").replace(" 1 times", " once");
    while let Some((before, after)) = text.split_once(" (os error ") {
        text = format!("{before}{}", after.split_once(')').unwrap_or_default().1);
    }
    let quoted =
        |(index, piece): (usize, &str)| if index % 2 == 1 { format!("“{piece}”") } else { piece.to_owned() };
    text.split('`').enumerate().map(quoted).collect()
}

/// A refusal is a sentence of its own, or an alarm's message and remedy.
pub fn refusal(why: String) -> String {
    let as_alarm = |it: &Translated| {
        let english = why.strip_suffix(it.english.remedy)?.strip_suffix(". ")?;
        Some(format!("{}。{}", message(english), it.remedy))
    };
    let as_sentence = |line: &str| {
        let (english, chinese) = line.split_once('|').filter(|_| LANGUAGE.get() == Language::Chinese)?;
        match english.split_once("{}") {
            Some((before, after)) => Some(chinese.replace("{}", why.strip_prefix(before)?.strip_suffix(after)?)),
            None => (english == why).then(|| chinese.to_owned()),
        }
    };
    plain(&REFUSAL_LINES.lines().find_map(as_sentence).or_else(|| alarms().iter().find_map(as_alarm)).unwrap_or(why))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_of_an_alarm_in_the_catalogue() {
        assert_eq!(ALARMS.len(), ALARM_LINES.lines().count());
    }

    #[test]
    fn an_operator_reads_no_back_ticks_keys_or_error_numbers() {
        let text = "`O` is no digit: denied (os error 13). Change `program.bare_integers`, or axes.X.min. See a.nc.";
        assert_eq!(
            plain(text),
            "“O” is no digit: denied. Change “Numbers without a point”, or “X axis: Soft limit, minus”. See a.nc."
        );
    }

    #[test]
    fn details_and_unknown_texts_are_kept() {
        let alarm = catalogue::operation::NOT_HOMED.raise("X, Z");
        let why = format!("{}. {}", alarm.message(), alarm.kind.remedy);
        assert_eq!(refusal(why.clone()), why);
        LANGUAGE.set(Language::Chinese);
        assert_eq!(refusal(why), "有轴未回零: X, Z。在回零方式下回零。");
        assert_eq!(refusal("Offsets go from 1 to 32.".into()), "刀补号范围为 1 至 32。");
        assert_eq!(refusal("Something new.".into()), "Something new.");
    }
}
