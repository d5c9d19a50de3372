//! Subroutines, branches and loops. Each o-word finds its partner by its label, so only `repeat` keeps a count.

use std::ops::Range;
use std::sync::Arc;

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::linuxcnc::{BAD_O_WORD, NO_SUBROUTINE};
use model::command::Move;

use crate::call::{Call, Entry, Locals};
use crate::library::Spot;
use crate::macros::evaluate::variable_number;
use crate::outcome::Interrupt;
use crate::output::Recording;
use crate::program::ngc::Keyword::{self, *};
use crate::program::ngc::{Oword, label_mark};
use crate::program::{Block, Cursor, SkipSwitches};
use crate::scopes::Scope;
use crate::state::Scratch;
use crate::{Interpreter, Outcome, Words};

const EVERYWHERE: Range<u32> = 0..u32::MAX;

/// A line with an o-word.
struct Line {
    keyword: Keyword,
    at: Spot,
    after: Spot,
    block: Block,
}

fn unpaired(label: &str, keywords: &[Keyword], place: &str) -> Alarm {
    let names: Vec<_> = keywords.iter().map(|keyword| format!("`o<{label}> {}`", keyword.name())).collect();
    BAD_O_WORD.raise(format!("no {} {place}", names.join(" or ")))
}

impl Interpreter {
    pub(super) fn run_oword(&mut self, oword: &Oword, block: &Block, words: &Words) -> Result<(), Interrupt> {
        let (label, values) = (oword.label.as_str(), self.arguments_of(block, words)?);
        let computed = oword.computed.map(|number| self.value_of(block, number, words)).transpose()?;
        let holds = values.first().is_some_and(|value| *value != 0.0);
        words.point_at(self.flow.whole_line());
        match oword.keyword {
            Sub => self.flow.go(self.following(label, &[EndSub])?.after)?,
            Keyword::Call => match computed {
                Some(number) => self.call_subroutine(&variable_number(number)?.to_string(), &values)?,
                None => self.call_subroutine(label, &values)?,
            },
            EndSub | Return => self.leave_subroutine(label, values.first().copied())?,
            If if holds => drop(self.following(label, &[EndIf])?),
            If => self.choose_branch(label, words)?,
            ElseIf | Else => self.flow.go(self.following(label, &[EndIf])?.after)?,
            EndIf => drop(self.preceding(label, &[If])?),
            Do => drop(self.following(label, &[While])?),
            While => self.test_loop(label, holds)?,
            EndWhile => self.flow.go(self.preceding(label, &[While])?.at)?,
            Break => self.flow.go(self.end_of_loop(label)?.after)?,
            Continue => self.flow.go(self.end_of_loop(label)?.at)?,
            Repeat => self.begin_repeat(label, values[0].round_ties_even() as u32)?,
            EndRepeat => self.end_repeat(label)?,
        }
        Ok(())
    }

    fn arguments_of(&self, block: &Block, words: &Words) -> Result<Vec<f64>, Interrupt> {
        block.ngc.arguments.iter().map(|value| Ok(self.value_of(block, *value, words)?.unwrap_or(0.0))).collect()
    }

    /// The lines of `file` with this label and keyword that start within `offsets`, in order.
    fn lines(
        &self,
        file: u16,
        label: &str,
        keyword: Keyword,
        offsets: Range<u32>,
    ) -> impl DoubleEndedIterator<Item = Outcome<Line>> {
        let (source, syntax) = (self.source(file), &self.dialect.syntax);
        source.find(syntax, label_mark(label, keyword), offsets).filter_map(move |cursor| {
            let (mut after, mut block) = (cursor, Block::default());
            let read = source.read_block(syntax, SkipSwitches::OFF, &mut after, &mut block);
            block.ngc.oword.as_ref().filter(|oword| oword.label == label)?;
            Some(read.map(|()| Line { keyword, at: Spot { file, cursor }, after: Spot { file, cursor: after }, block }))
        })
    }

    /// The `sub` whose body or `endsub` holds the line at `offset`. Labels count only within it.
    fn sub_around(&self, offset: u32) -> Option<Cursor> {
        let last =
            |keyword| self.flow.source().find(&self.dialect.syntax, label_mark("", keyword), 0..offset).next_back();
        last(Sub).filter(|begun| last(EndSub).is_none_or(|ended| ended < *begun))
    }

    /// The nearest line with one of `keywords`, after the current one or before it.
    fn partner(&self, label: &str, keywords: &[Keyword], forward: bool) -> Outcome<Option<Line>> {
        let Spot { file, cursor: Cursor { offset: here, .. } } = self.flow.current;
        let home = self.sub_around(if forward { here + 1 } else { here });
        let mut found = Vec::new();
        for keyword in keywords {
            let mut lines = self.lines(file, label, *keyword, if forward { here + 1..u32::MAX } else { 0..here });
            let at_home = |line: &Outcome<Line>| {
                line.as_ref()
                    .map_or(true, |line| self.sub_around(line.at.cursor.offset + u32::from(*keyword == Sub)) == home)
            };
            found.extend(if forward { lines.find(at_home) } else { lines.rfind(at_home) }.transpose()?);
        }
        Ok(found.into_iter().min_by_key(|line| line.at.cursor.offset.abs_diff(here)))
    }

    fn following(&self, label: &str, keywords: &[Keyword]) -> Outcome<Line> {
        self.partner(label, keywords, true)?.ok_or_else(|| unpaired(label, keywords, "follows"))
    }

    fn preceding(&self, label: &str, keywords: &[Keyword]) -> Outcome<Line> {
        self.partner(label, keywords, false)?.ok_or_else(|| unpaired(label, keywords, "comes before"))
    }

    /// Goes on in the first branch whose condition holds.
    fn choose_branch(&mut self, label: &str, words: &Words) -> Result<(), Interrupt> {
        self.following(label, &[EndIf])?;
        loop {
            let line = self.following(label, &[ElseIf, Else, EndIf])?;
            self.flow.current = line.at;
            if line.keyword != ElseIf || self.arguments_of(&line.block, words)?[0] != 0.0 {
                return Ok(self.flow.go(line.after)?);
            }
        }
    }

    /// A `while` begins a loop, or ends the one that `do` began.
    fn test_loop(&mut self, label: &str, holds: bool) -> Outcome {
        let to = match self.partner(label, &[Do, While], false)?.filter(|line| line.keyword == Do) {
            Some(start) => holds.then_some(start.after),
            None => Some(self.following(label, &[EndWhile])?.after).filter(|_| !holds),
        };
        to.map_or(Ok(()), |to| self.flow.go(to))
    }

    fn end_of_loop(&self, label: &str) -> Outcome<Line> {
        let is_do = self.preceding(label, &[Do, While])?.keyword == Do;
        self.following(label, &[if is_do { While } else { EndWhile }])
    }

    fn begin_repeat(&mut self, label: &str, passes: u32) -> Outcome {
        let end = self.following(label, &[EndRepeat])?;
        let Some(left) = passes.checked_sub(1) else { return self.flow.go(end.after) };
        self.scope().repeats.insert(label.to_owned(), left);
        Ok(())
    }

    fn end_repeat(&mut self, label: &str) -> Outcome {
        let start = self.preceding(label, &[Repeat])?;
        let Some(left) = self.scope().repeats.get_mut(label).filter(|left| **left > 0) else { return Ok(()) };
        *left -= 1;
        self.flow.go(start.after)
    }

    /// Looks in this file, in the main program's, and then in a file of the subroutine's name beside that.
    fn find_subroutine(&mut self, label: &str) -> Outcome<Spot> {
        let within = |cnc: &Interpreter, file| cnc.lines(file, label, Sub, EVERYWHERE).next();
        let mut found = within(self, self.flow.current.file).or_else(|| within(self, 0));
        if found.is_none() && !label.contains('/') {
            found = self.flow.library.named(&format!("{label}.ngc"))?.and_then(|file| within(self, file));
        }
        Ok(found.ok_or_else(|| NO_SUBROUTINE.raise(format!("o<{label}>")))??.after)
    }

    fn call_subroutine(&mut self, label: &str, values: &[f64]) -> Outcome {
        let (start, mut locals) = (self.find_subroutine(label)?, Locals::default());
        locals.values[1..].iter_mut().zip(values).for_each(|(local, value)| *local = Some(*value));
        self.flow.call(Call { entry: Entry::Macro { arguments: Box::default(), modal: false }, start, runs: 1 })?;
        self.variables.enter(locals);
        *self.scope() = Scope::default();
        self.set_returned(None);
        Ok(())
    }

    fn leave_subroutine(&mut self, label: &str, value: Option<f64>) -> Outcome {
        self.preceding(label, &[Sub])?;
        if !matches!(self.flow.calls().next_back(), Some(Call { entry: Entry::Macro { .. }, .. })) {
            return Err(BAD_O_WORD.raise("this subroutine has not been called"));
        }
        if let Some((_, true)) = self.scope().saved {
            self.restore_modes()?;
        }
        self.set_returned(value);
        self.variables.leave();
        self.flow.finish_run(None).map(drop)
    }

    fn set_returned(&mut self, value: Option<f64>) {
        let returned = [("_value", value.unwrap_or(0.0)), ("_value_returned", value.is_some().into())];
        self.variables.scopes.globals.extend(returned.map(|(name, value)| (name.to_owned(), value)));
    }

    /// The moves of a subroutine, as programmed. The tool stays where it is, and the modes as they are.
    pub fn trace_subroutine(&mut self, number: u32) -> Outcome<Vec<Move>> {
        let (modes, position, current, block) = (Arc::clone(&self.modes), self.position, self.flow.current, self.block);
        let (depth, mut scratch) = (self.flow.depth(), Scratch::default());
        self.flush()?;
        self.call_subroutine(&number.to_string(), &[])?;
        self.output.recording = Some(Recording { silent: true, ..Recording::default() });
        while self.flow.depth() > depth {
            match self.take_due() {
                Some(due) => self.run_postponed(due, &mut scratch.words)?,
                None => self.run_block(&mut scratch)?,
            }
        }
        self.close_corner()?;
        (self.modes, self.position, self.flow.current, self.block) = (modes, position, current, block);
        let moves = self.output.recording.take().unwrap_or_default().moves;
        if moves.is_empty() { Err(alarms::PROFILE_START.raise("it has no move")) } else { Ok(moves) }
    }
}
