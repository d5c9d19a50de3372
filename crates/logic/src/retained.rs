//! What the logic must remember while the power is off.

use super::{Ladder, Logic, Retained, Status};

/// Allocates, so it is for outside the cycle.
pub fn retained(status: &Status, ladder: Option<&Ladder>) -> Retained {
    let mut retained = Retained { unfinished_turrets: status.unfinished_turrets, ..Retained::default() };
    let Some(ladder) = ladder else { return retained };
    for (index, bit) in ladder.bits.iter().enumerate().filter(|(_, bit)| bit.retained) {
        retained.bits.insert(bit.name.clone(), status.ladder.bits.get(index));
    }
    for (counter, count) in ladder.counters.iter().zip(status.ladder.counters).filter(|(counter, _)| counter.retained) {
        retained.counters.insert(counter.name.clone(), count);
    }
    retained
}

impl Logic {
    /// Takes up what was stored; call it before the first update.
    pub fn restore(&mut self, retained: &Retained) {
        self.turrets.restore(retained.unfinished_turrets);
        self.status.unfinished_turrets = self.turrets.astray();
        let Some(scanner) = &self.scanner else { return };
        let live = &mut self.status.ladder;
        for (index, bit) in scanner.ladder.bits.iter().enumerate() {
            live.bits.set(index, bit.retained && retained.bits.get(&bit.name) == Some(&true));
        }
        for (counter, count) in scanner.ladder.counters.iter().zip(&mut live.counters) {
            *count = retained.counters.get(&counter.name).filter(|_| counter.retained).copied().unwrap_or(0);
        }
    }
}
