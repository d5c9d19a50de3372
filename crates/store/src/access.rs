//! Access levels and their passwords.

use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use argon2::{Argon2, Params};
use model::alarm::Alarm;
use model::alarm::catalogue::store::{NOT_STORABLE, WRONG_PASSWORD};
use model::config::Level;
use serde::{Deserialize, Serialize};

use super::stored::plain_format;

const MAX_PASSWORD_BYTES: usize = 256;
/// A hash states its own cost, which must not be able to exhaust the PC.
const MAX_MEMORY_KIB: u32 = 256 << 10;
const MAX_PASSES: u32 = 16;

/// A salted Argon2id hash, as a PHC string.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String")]
struct Hash(String);

impl TryFrom<String> for Hash {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Hash, Self::Error> {
        let params = PasswordHash::new(&text).ok().and_then(|hash| Params::try_from(&hash).ok());
        let affordable =
            params.is_some_and(|params| params.m_cost() <= MAX_MEMORY_KIB && params.t_cost() <= MAX_PASSES);
        if affordable { Ok(Hash(text)) } else { Err("this is not an Argon2 hash of a usual cost") }
    }
}

impl Hash {
    fn matches(&self, password: &str) -> bool {
        PasswordHash::new(&self.0)
            .is_ok_and(|hash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok())
    }
}

/// Hashing is slow on purpose: clone this, and check passwords where nothing waits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Passwords {
    setter: Option<Hash>,
    builder: Option<Hash>,
}

plain_format!(Passwords, "access.toml", "Argon2 hashes of the passwords.");

impl Passwords {
    /// The level of someone who has given no password: the last before the first that has one.
    pub fn open_level(&self) -> Level {
        match (&self.setter, &self.builder) {
            (Some(_), _) => Level::Operator,
            (None, Some(_)) => Level::Setter,
            (None, None) => Level::Builder,
        }
    }

    /// Whether `password` opens `level`. The builder's opens every level; while the builder has
    /// none, so does the setter's.
    pub fn check(&self, level: Level, password: &str) -> Result<(), Alarm> {
        let setter = self.setter.as_ref().filter(|_| level == Level::Setter || self.builder.is_none());
        let opens = |hash: &Hash| password.len() <= MAX_PASSWORD_BYTES && hash.matches(password);
        if level <= self.open_level() || setter.into_iter().chain(&self.builder).any(opens) {
            return Ok(());
        }
        Err(WRONG_PASSWORD.raise(format!("for the {level} level")))
    }

    /// Sets a level's password; an empty one removes it.
    pub fn set(&mut self, level: Level, password: &str) -> Result<(), Alarm> {
        let slot = match level {
            Level::Operator => return Err(NOT_STORABLE.raise("the operator level has no password")),
            Level::Setter => &mut self.setter,
            Level::Builder => &mut self.builder,
        };
        *slot = match password.len() {
            0 => None,
            1..=MAX_PASSWORD_BYTES => {
                let hash = Argon2::default().hash_password(password.as_bytes());
                Some(Hash(hash.map_err(|error| NOT_STORABLE.raise(error.to_string()))?.to_string()))
            }
            _ => return Err(NOT_STORABLE.raise(format!("a password has at most {MAX_PASSWORD_BYTES} bytes"))),
        };
        Ok(())
    }
}
