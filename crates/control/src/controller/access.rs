//! Changing between the access levels.

use std::sync::Mutex;
use store::Store;

use protocol::{Level, Reply};

use super::worker::Answer;
use super::{Controller, Refusal, refuse};

/// Passwords are hashed one at a time, so many connections guess no faster than one.
static HASHING: Mutex<()> = Mutex::new(());

/// Who is at the panel.
pub(super) struct Login(Level);

impl Login {
    pub fn without_password(store: &Store) -> Login {
        Login(store.open_level())
    }

    pub fn level(&self) -> Level {
        self.0
    }
}

impl Controller {
    pub(super) fn login(&mut self, level: Level, password: Option<String>) -> Result<Answer, Refusal> {
        if level <= self.login.level().max(self.store.open_level()) {
            self.change_level(level);
            return Ok(Answer::Now(Reply::Done));
        }
        let passwords = self.store.passwords.get()?.clone();
        let check = move || {
            let _one_at_a_time = HASHING.lock();
            passwords.check(level, &password.unwrap_or_default())
        };
        Ok(Answer::then(check, move |controller, checked| {
            checked?;
            controller.change_level(level);
            Ok(Reply::Done)
        }))
    }

    /// Forced points do not outlast the builder who forced them.
    fn change_level(&mut self, level: Level) {
        if level < Level::Builder {
            self.release_forces();
        }
        self.login.0 = level;
        self.records.revise();
    }

    pub(super) fn set_password(&mut self, level: Level, password: Option<String>) -> Result<Answer, Refusal> {
        let before = self.store.passwords.get()?.clone();
        let mut passwords = before.clone();
        let hash = move || passwords.set(level, &password.unwrap_or_default()).map(|()| passwords);
        Ok(Answer::then(hash, move |controller, hashed| {
            if *controller.store.passwords.get()? != before {
                return refuse("Another password was changed meanwhile. Try again.");
            }
            controller.store.passwords.set(hashed?)?;
            Ok(Reply::Done)
        }))
    }
}
