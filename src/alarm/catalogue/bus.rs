//! The EtherCAT bus and its devices.

alarms! {
    BUS_SILENT = 242, "The EtherCAT bus does not answer", "Check the cable from the PC to the first device, and that device's power.";
}
