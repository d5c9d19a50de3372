//! The `headstock` command as its users call it, and the manual that describes it.

mod calls;
mod command;
mod economy;
mod esi;
#[path = "../../crates/logic/tests/logic/lathes.rs"]
mod lathes;
mod logic;
mod make;
mod manual;
mod ncstudio;
mod seicos;
mod socket;
mod survey;
mod verify;
