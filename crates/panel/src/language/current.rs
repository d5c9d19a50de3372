//! Which language the screen is in.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Language {
    #[default]
    English,
    Chinese,
}

thread_local! {
    pub static LANGUAGE: Cell<Language> = const { Cell::new(Language::English) };
}
