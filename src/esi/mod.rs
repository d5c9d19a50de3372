//! EtherCAT device descriptions (ESI files).
