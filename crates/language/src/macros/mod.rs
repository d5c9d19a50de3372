//! Variables, formulas and macro statements.

mod arithmetic;
pub mod calls;
pub mod evaluate;
pub mod macro_a;
mod ngc;
mod printing;
mod structured;
pub mod system;
mod variables;
