//! The planner and the path follower together, judged by their set-points alone.

mod judge;
mod keys;
mod parts;
mod races;
mod random;
mod rig;
mod shapes;
mod travel;
