//! The planner and the path follower together, judged by their set-points alone.

mod judge;
mod keys;
mod oscillation;
mod parts;
mod races;
mod random;
mod rig;
mod shapes;
mod travel;
