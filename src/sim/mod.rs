//! The simulated lathe, which answers real EtherCAT frames.
