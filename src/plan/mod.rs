//! Commands to segments: smoothing, blending, speed ceilings and travel checks, outside the cycle.
