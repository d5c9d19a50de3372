//! Cuts that a key begins in a manual mode: guarded as a program is, but ended by a hold and not paused.

use std::sync::Arc;

use cycle::Order;
use language::program::Source;
use model::alarm::Alarm;
use model::command::Command;
use protocol::RunState;

use super::Executive;
use crate::Machinery;

impl Executive {
    /// As [`Executive::perform`], under the interlocks of a program from memory.
    pub fn cut_by_hand(&mut self, machinery: &mut Machinery, commands: Vec<Command>) -> Result<(), Alarm> {
        let as_from_memory = Order::Logic(logic::Request::CycleStart { automatic: true });
        machinery.ask(as_from_memory)?;
        self.perform(machinery, commands)?;
        self.interpreter.start_mdi(Arc::new(Source::new("by hand", "")));
        // That has told the machine logic of MDI, which a door may not guard.
        machinery.ask(as_from_memory).inspect_err(|alarm| self.raise(machinery, alarm.clone()))
    }

    /// Ends a paused run and leaves the spindles as they are. Call it each tick, until the state is `Ready`.
    pub fn give_up(&mut self, machinery: &mut Machinery) {
        let motion = &machinery.snapshot().motion;
        if !machinery.has_acted() {
            return;
        }
        if motion.held && motion.at_rest {
            self.abandon(machinery);
            machinery.send(Order::Motion(motion::Request::Discard));
        } else if machinery.caught_up() && motion.ready {
            self.abandon(machinery);
            self.ledger.close();
            self.enter(machinery, RunState::Ready);
        }
    }
}
