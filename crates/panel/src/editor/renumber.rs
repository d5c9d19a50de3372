//! New block numbers, with no change to where any cycle or jump leads.
//!
//! `P` and `Q` of G70-G73, and `GOTO`, follow their blocks. A number that anything else might refer to stays
//! as it is, and is given to no other block.

use std::collections::{BTreeMap, BTreeSet};

use super::words::{Word, words};

const STEP: u64 = 10;
const LARGEST: u64 = 99_999;

#[derive(Clone, Copy, PartialEq)]
pub enum Blocks {
    Numbered,
    Every,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Label,
    Reference,
    /// It could name a block, here or in a calling program.
    Doubtful,
    Other,
}

fn parts(line: &str) -> Vec<(Word<'_>, Part)> {
    let has = |head: &str, codes: &[u64]| {
        words(line).any(|it| it.is(head) && it.whole().is_some_and(|code| codes.contains(&code)))
    };
    let (profile, dwell) = (has("G", &[70, 71, 72, 73]), has("G", &[4]));
    let part = |index: usize, word: &Word| match word.head.to_ascii_uppercase().as_str() {
        "N" if index == 0 => Part::Label,
        "P" | "Q" if profile => Part::Reference,
        "GOTO" => Part::Reference,
        "P" if word.number.is_empty() && has("M", &[97, 99]) => Part::Reference,
        "P" if dwell => Part::Other,
        "N" | "P" | "Q" | "H" | "E" => Part::Doubtful,
        head if head.len() > 1 => Part::Doubtful,
        _ => Part::Other,
    };
    words(line).enumerate().map(|(index, word)| (part(index, &word), word)).map(|(part, word)| (word, part)).collect()
}

/// The numbers that must stay as they are.
fn pinned(lines: &[String]) -> Result<BTreeSet<u64>, String> {
    let (mut labels, mut references, mut pinned) = (BTreeMap::<u64, usize>::new(), BTreeSet::new(), BTreeSet::new());
    for (line, number) in lines.iter().zip(1usize..) {
        for (word, part) in parts(line) {
            let in_expression = line[word.span.end..].trim_start().starts_with(['+', '-', '*', '/']);
            match (part, word.whole()) {
                (Part::Reference, whole) if whole.is_none() || in_expression => {
                    return Err(tr!(
                        "Line {number} works out a block number, so the blocks cannot be renumbered safely.",
                        "第 {number} 行的段号由计算得出，无法安全地重新编号。"
                    ));
                }
                (Part::Label, Some(label)) => *labels.entry(label).or_default() += 1,
                (Part::Reference, label) => references.extend(label),
                (Part::Doubtful, label) => pinned.extend(label),
                // In some dialects another block follows the semicolon.
                _ if word.is(";") => {
                    pinned.extend(
                        line[word.span].split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse::<u64>().ok()),
                    );
                }
                _ => {}
            }
        }
    }
    pinned.extend(references.into_iter().filter(|label| labels.get(label) != Some(&1)));
    Ok(pinned)
}

fn label(line: &str) -> Option<u64> {
    words(line).next().filter(|word| word.is("N"))?.whole()
}

/// Where a number would go, if the line is a plain block without one.
fn room_for_label(line: &str) -> Option<usize> {
    let first = words(line).next().filter(|word| !word.number.is_empty())?;
    let plain = ["G", "M", "T", "S", "F", "X", "Z", "U", "W", "Y", "C"].iter().any(|head| first.is(head));
    (plain && line[..first.span.start].chars().all(|c| " \t/".contains(c))).then_some(first.span.start)
}

pub fn renumber(lines: &[String], blocks: Blocks) -> Result<String, String> {
    let pinned = pinned(lines)?;
    let wants = |line: &String| match label(line) {
        Some(label) => !pinned.contains(&label),
        None => blocks == Blocks::Every && room_for_label(line).is_some(),
    };
    let step =
        if (lines.iter().filter(|line| wants(line)).count() + pinned.len()) as u64 * STEP > LARGEST { 1 } else { STEP };
    let mut free = (1..).map(|count| count * step).filter(|number| !pinned.contains(number));
    let numbers: Vec<Option<u64>> = lines.iter().map(|line| wants(line).then(|| free.next()).flatten()).collect();
    let moved: BTreeMap<u64, u64> =
        lines.iter().zip(&numbers).filter_map(|(line, new)| label(line).zip(*new)).collect();
    let rewrite = |(line, number): (&String, &Option<u64>)| {
        let mut text = line.clone();
        for (word, part) in parts(line).into_iter().rev() {
            let new = match part {
                Part::Label => *number,
                Part::Reference => word.whole().and_then(|label| moved.get(&label).copied()),
                _ => None,
            };
            if let Some(new) = new {
                text.replace_range(word.span.end - word.number.len()..word.span.end, &new.to_string());
            }
        }
        if let (Some(number), Some(at)) = (number, room_for_label(line)) {
            text.insert_str(at, &format!("N{number} "));
        }
        text
    };
    Ok(lines.iter().zip(&numbers).map(rewrite).collect::<Vec<_>>().join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn renumbered(text: &str, blocks: Blocks) -> Result<String, String> {
        renumber(&crate::editor::split_lines(&text.replace('|', "\n")), blocks).map(|text| text.replace('\n', "|"))
    }

    #[test]
    fn cycles_and_jumps_follow_their_blocks() {
        let text = "O1 (N5 P7)|N5 G71 P7 Q08|N7 G0 X1|Z-2|n8x4|IF [#1 LT 3] GOTO 5|/G04 P7";
        let numbered = "O1 (N5 P7)|N10 G71 P20 Q30|N20 G0 X1|Z-2|n30x4|IF [#1 LT 3] GOTO 10|/G04 P7";
        assert_eq!(renumbered(text, Blocks::Numbered).unwrap(), numbered);
        let every = "O1 (N5 P7)|N10 G71 P20 Q40|N20 G0 X1|N30 Z-2|n40x4|IF [#1 LT 3] GOTO 10|/N50 G04 P7";
        assert_eq!(renumbered(text, Blocks::Every).unwrap(), every);
    }

    #[test]
    fn a_number_in_doubt_stays_and_is_not_given_again() {
        assert_eq!(
            renumbered("N1 G0|N2 G1|N3 M99 P2|N4 GOTO 10", Blocks::Numbered).unwrap(),
            "N20 G0|N2 G1|N30 M99 P2|N40 GOTO 10"
        );
        assert_eq!(renumbered("N1 GOTO 2|N2|N2|N3;GOTO 3", Blocks::Numbered).unwrap(), "N10 GOTO 2|N2|N2|N3;GOTO 3");
        for computed in ["GOTO #1", "GOTO 5+#1", "G70 P#1 Q2", "M99 P[#1]"] {
            assert!(renumbered(&format!("N5 G0|{computed}"), Blocks::Numbered).unwrap_err().starts_with("Line 2"));
        }
    }
}
