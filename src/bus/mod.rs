//! The EtherCAT bus: transports, start-up, clock lock and supervision.
