//! Where the headings, labels and loop ends of a file are, so that every search takes logarithmic time.

use std::ops::Range;

use super::source::Index;
use super::{Block, Cursor, Mark, SkipSwitches, Source, Statement, Syntax};

impl Index {
    fn build(source: &Source, syntax: &Syntax) -> Index {
        let (mut marks, mut starts) = (Vec::new(), Vec::new());
        let (mut cursor, mut block, mut begun) = (Cursor::START, Block::default(), false);
        while !source.is_end(cursor) {
            let at = cursor;
            // A faulty block keeps its label, and alarms if it is ever reached.
            source.read_block(syntax, SkipSwitches::OFF, &mut cursor, &mut block).ok();
            if let Some(number) = block.heading {
                marks.push((Mark::Program(number), at));
                starts.extend(std::mem::take(&mut begun).then_some(at.offset));
            }
            begun |= !block.is_empty();
            marks.extend(block.label.map(|label| (Mark::Label(label), at)));
            marks.extend(block.ngc.oword.iter().flat_map(|oword| oword.marks()).map(|mark| (mark, at)));
            if let Some(Statement::End(number)) = block.statement {
                marks.push((Mark::LoopEnd(number), at));
            }
        }
        marks.sort_unstable();
        marks.shrink_to_fit();
        Index { marks, starts }
    }
}

impl Source {
    /// The blocks with `mark` that start within `offsets`, in order.
    pub fn find(&self, syntax: &Syntax, mark: Mark, offsets: Range<u32>) -> impl DoubleEndedIterator<Item = Cursor> {
        let marks = &self.index.get_or_init(|| Index::build(self, syntax)).marks;
        let bound = |offset| marks.partition_point(|(other, at)| (*other, at.offset) < (mark, offset));
        marks[bound(offsets.start)..bound(offsets.end.max(offsets.start))].iter().map(|(_, at)| *at)
    }

    /// The offsets of the program that holds `cursor`, in a file that may have many.
    pub fn program_around(&self, syntax: &Syntax, cursor: Cursor) -> Range<u32> {
        let starts = &self.index.get_or_init(|| Index::build(self, syntax)).starts;
        let next = starts.partition_point(|start| *start <= cursor.offset);
        next.checked_sub(1).map_or(0, |this| starts[this])..starts.get(next).copied().unwrap_or(u32::MAX)
    }
}
