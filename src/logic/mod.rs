//! Machine devices and the builder's ladder.
