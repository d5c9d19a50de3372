//! What the controller remembers: offsets, variables, programs and logs.

mod life;
mod tables;
mod tool_file;

pub use life::{LifeGroup, LifeTool, LifeUnit};
pub use tables::{Change, Tables, ToolOffset};
pub use tool_file::{read_tool_file, tool_file_text};
