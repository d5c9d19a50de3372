//! Saving the modes, and going back to them.

use std::sync::Arc;

use model::alarm::catalogue::linuxcnc::NO_SAVED_MODES;
use model::command::{Command, Function};

use crate::ops::coordinates;
use crate::{Group, Interpreter, Modes, Outcome, ToolCall};

impl Interpreter {
    /// Keeps the modes for this subroutine. If `for_return`, they come back when it ends.
    pub fn save_modes(&mut self, for_return: bool) -> Outcome {
        self.scope().saved = Some((Arc::clone(&self.modes), for_return));
        Ok(())
    }

    pub fn forget_saved_modes(&mut self) -> Outcome {
        self.scope().saved = None;
        Ok(())
    }

    /// The motion, the tool in the cut and the shifts stay as they are.
    pub fn restore_modes(&mut self) -> Outcome {
        let (saved, _) = self.scope().saved.clone().ok_or_else(|| NO_SAVED_MODES.raise(""))?;
        let now = Arc::clone(&self.modes);
        coordinates::select_system(self, saved.frame.system)?;
        if saved.tool.tool == now.tool.tool {
            self.reframe(|frame| (frame.geometry, frame.wear) = (saved.frame.geometry, saved.frame.wear))?;
        }
        let tool =
            if saved.tool.tool == now.tool.tool { ToolCall { life: now.tool.life, ..saved.tool } } else { now.tool };
        let (frame, memory) = (self.modes.frame.clone(), now.memory.clone());
        *self.modes_mut() = Modes { frame, tool, memory, ..Modes::clone(&saved) };
        (self.modes_mut().spindles.as_axis, self.modes_mut().spindles.c_in_use) =
            (now.spindles.as_axis, now.spindles.c_in_use);
        [Group::Motion, Group::Holes].into_iter().for_each(|group| self.record(group, now.code(group)));
        if saved.coolant != now.coolant {
            let code = if saved.coolant { 8 } else { 9 };
            self.emit(Command::Machine { code, function: Function::Coolant(saved.coolant) })?;
        }
        self.order_spindles()
    }
}
