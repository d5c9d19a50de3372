//! `headstock run`: a program through the whole stack.

mod allocation;
mod calls;
mod command;
mod economy;
mod ncstudio;
mod seicos;
