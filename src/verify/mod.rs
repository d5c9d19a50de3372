//! Proving a program out against stock, chuck and tools.
