//! Each cycle's set-points.
