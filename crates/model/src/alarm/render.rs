//! An alarm as a person reads it in a terminal.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Alarm, Place};

/// How much of an overlong line is shown on each side of the word.
const CONTEXT_BYTES: usize = 100;

impl Alarm {
    /// The line with the word marked, then the remedy. `level` is "alarm" or "warning".
    pub fn render(&self, level: &str, colour: bool) -> String {
        let title = Level::ERROR.with_name(level).primary_title(self.message());
        let mut group = Group::with_title(title.id(self.kind.number.to_string()));
        if let Some(place) = &self.place {
            let (text, word) = excerpt(place);
            let snippet = Snippet::source(text).line_start(place.line as usize).path(&place.file);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(word)));
        }
        let remedy = Level::HELP.with_name("remedy").message(self.kind.remedy);
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group.element(remedy)])
    }
}

fn excerpt(place: &Place) -> (&str, std::ops::Range<usize>) {
    let text = place.text.as_str();
    let word = place.word.clone().unwrap_or(0..text.len());
    let start = text.floor_char_boundary(word.start);
    let end = text.ceil_char_boundary(word.end.clamp(start, start + CONTEXT_BYTES));
    let first = text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES));
    let last = text.ceil_char_boundary(end + CONTEXT_BYTES);
    (&text[first..last], start - first..end - first)
}

#[cfg(test)]
mod tests {
    use crate::alarm::Place;
    use crate::alarm::catalogue::store;

    #[test]
    fn shows_the_line_and_points_at_the_word() {
        let alarm = store::BAD_SETTING.raise("too big").at(Place::of_span("a.toml", "x = 1\ny = 22\n", 10..12));
        let shown = alarm.render("alarm", false);
        assert!(shown.contains("a.toml:2:5") && shown.contains("2 | y = 22\n  |     ^^\n"), "{shown}");
        assert!(shown.contains(store::BAD_SETTING.remedy));
    }
}
