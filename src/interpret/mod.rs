//! Blocks to commands: modes, macros, cycles and nose compensation, for every dialect.
