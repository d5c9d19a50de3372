//! A text with its cursor, selection and undo history.

use std::ops::Range;

/// A place between two characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub line: usize,
    pub byte: usize,
}

struct Edit {
    at: Spot,
    removed: String,
    inserted: String,
    /// Names the text as it is after this edit.
    state: u64,
}

pub struct Document {
    /// Never empty.
    lines: Vec<String>,
    pub cursor: Spot,
    /// The other end of the selection.
    pub anchor: Spot,
    done: Vec<Edit>,
    undone: Vec<Edit>,
    edits: u64,
}

pub fn split_lines(text: &str) -> Vec<String> {
    text.replace("\r\n", "\n").split(['\n', '\r']).map(str::to_owned).collect()
}

/// Where `text` ends if it begins `at`.
fn end_of(at: Spot, text: &str) -> Spot {
    match text.rfind('\n') {
        Some(last) => Spot { line: at.line + text.matches('\n').count(), byte: text.len() - last - 1 },
        None => Spot { byte: at.byte + text.len(), ..at },
    }
}

impl Default for Document {
    fn default() -> Document {
        Document::new("")
    }
}

impl Document {
    pub fn new(text: &str) -> Document {
        let (cursor, anchor, done, undone) = Default::default();
        Document { lines: split_lines(text), cursor, anchor, done, undone, edits: 0 }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    pub fn text(&self) -> String {
        self.lines.join("\n")
    }

    /// Equal states have equal texts.
    pub fn state(&self) -> u64 {
        self.done.last().map_or(0, |edit| edit.state)
    }

    /// The nearest place that exists.
    pub fn spot(&self, line: usize, byte: usize) -> Spot {
        let line = line.min(self.lines.len() - 1);
        Spot { line, byte: self.lines[line].floor_char_boundary(byte) }
    }

    pub fn end(&self) -> Spot {
        self.spot(usize::MAX, usize::MAX)
    }

    pub fn before(&self, spot: Spot) -> Spot {
        match (spot.line, spot.byte) {
            (0, 0) => spot,
            (line, 0) => self.spot(line - 1, usize::MAX),
            (line, byte) => self.spot(line, byte - 1),
        }
    }

    pub fn after(&self, spot: Spot) -> Spot {
        match self.lines[spot.line][spot.byte..].chars().next() {
            Some(next) => Spot { byte: spot.byte + next.len_utf8(), ..spot },
            None => Spot { line: spot.line + 1, byte: 0 }.min(self.end()),
        }
    }

    pub fn move_to(&mut self, spot: Spot, selecting: bool) {
        self.cursor = spot;
        if !selecting {
            self.anchor = spot;
        }
    }

    pub fn select_all(&mut self) {
        (self.anchor, self.cursor) = (Spot::default(), self.end());
    }

    /// With its line end.
    pub fn select_line(&mut self) {
        let line = self.cursor.line;
        (self.anchor, self.cursor) = (self.spot(line, 0), self.after(self.spot(line, usize::MAX)));
    }

    pub fn selection(&self) -> Range<Spot> {
        self.cursor.min(self.anchor)..self.cursor.max(self.anchor)
    }

    pub fn selected_text(&self) -> String {
        let Range { start, end } = self.selection();
        let text = self.lines[start.line..=end.line].join("\n");
        text[start.byte..text.len() - (self.lines[end.line].len() - end.byte)].to_owned()
    }

    fn splice(&mut self, Range { start, end }: Range<Spot>, text: &str) {
        let joined = [&self.lines[start.line][..start.byte], text, &self.lines[end.line][end.byte..]].concat();
        self.lines.splice(start.line..=end.line, split_lines(&joined));
        self.move_to(end_of(start, text), false);
    }

    /// Puts `text` in place of the selection. A word that is typed is undone as one.
    pub fn insert(&mut self, text: &str) {
        let (at, removed, inserted) = (self.selection().start, self.selected_text(), split_lines(text).join("\n"));
        if removed == inserted {
            return self.move_to(self.selection().end, false);
        }
        self.splice(self.selection(), &inserted);
        self.undone.clear();
        self.edits += 1;
        let typed = removed.is_empty() && inserted.len() == 1 && !inserted.trim().is_empty();
        match self.done.last_mut() {
            Some(last) if typed && last.inserted.len() < 40 && end_of(last.at, &last.inserted) == at => {
                last.inserted += &inserted;
                last.state = self.edits;
            }
            _ => self.done.push(Edit { at, removed, inserted, state: self.edits }),
        }
    }

    /// As one edit, with the cursor left on its line.
    pub fn replace_all(&mut self, text: &str) {
        let line = self.cursor.line;
        self.select_all();
        self.insert(text);
        self.move_to(self.spot(line, 0), false);
    }

    pub fn undo(&mut self) {
        if let Some(edit) = self.done.pop() {
            self.splice(edit.at..end_of(edit.at, &edit.inserted), &edit.removed);
            self.move_to(edit.at, false);
            self.undone.push(edit);
        }
    }

    pub fn redo(&mut self) {
        if let Some(edit) = self.undone.pop() {
            self.splice(edit.at..end_of(edit.at, &edit.removed), &edit.inserted);
            self.done.push(edit);
        }
    }

    /// Selects the next match in either case, going on from the top at the end.
    pub fn find(&mut self, wanted: &str) -> bool {
        let (from, wanted, count) = (self.selection().end, wanted.to_ascii_uppercase(), self.lines.len());
        let found = (0..=count).find_map(|step| {
            let (line, skip) = ((from.line + step) % count, if step == 0 { from.byte } else { 0 });
            Some(Spot { line, byte: skip + self.lines[line][skip..].to_ascii_uppercase().find(&wanted)? })
        });
        found.inspect(|start| (self.anchor, self.cursor) = (*start, end_of(*start, &wanted))).is_some()
    }

    /// Replaces what `find` would find, and returns how often.
    pub fn replace_every(&mut self, wanted: &str, with: &str) -> usize {
        let mut text = self.text();
        let upper = text.to_ascii_uppercase();
        let starts: Vec<usize> = upper.match_indices(&wanted.to_ascii_uppercase()).map(|(start, _)| start).collect();
        let (froms, tos) =
            (starts.iter().map(|start| start + wanted.len()), starts.iter().copied().chain([text.len()]));
        text = [0].into_iter().chain(froms).zip(tos).map(|(from, to)| &text[from..to]).collect::<Vec<_>>().join(with);
        self.replace_all(&text);
        starts.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_edits_are_undone_and_redone_exactly() {
        let original = "O1 (轴)\nG00 X1\n\nM30\n";
        let (mut document, mut seed) = (Document::new(original), 7usize);
        let mut random = |below: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) % below
        };
        for _ in 0..500 {
            document.move_to(document.spot(random(9), random(9)), false);
            document.move_to(document.spot(document.cursor.line + random(2), random(9)), random(2) == 0);
            document.insert(["", "X", "车", "\n", "G1\r\nZ2\r"][random(5)]);
            document.insert(["", "5"][random(2)]);
        }
        let edited = document.text();
        assert_ne!(edited, original);
        (0..1000).for_each(|_| document.undo());
        assert_eq!((document.text().as_str(), document.state()), (original, 0));
        (0..1000).for_each(|_| document.redo());
        assert_eq!(document.text(), edited);
    }

    #[test]
    fn search_wraps_and_ignores_case() {
        let mut document = Document::new("g01 f0.2\n(轴) F0.2");
        let mut next = || document.find("F0.2").then_some(document.anchor.line);
        assert_eq!([next(), next(), next()], [Some(0), Some(1), Some(0)]);
        assert!(!document.find("M30"));
        assert_eq!(document.replace_every("f0.2", "F0.15"), 2);
        assert_eq!(document.text(), "g01 F0.15\n(轴) F0.15");
    }
}
