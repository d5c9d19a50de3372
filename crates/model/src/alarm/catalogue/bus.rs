//! The EtherCAT bus and its devices.

alarms! {
    BUS_SILENT = 242, "The EtherCAT bus does not answer", "Check the cable from the PC to the first device, and that device's power.";
    START_FAILED = 449, "The EtherCAT bus could not be started", "Mend what is named, in the cabinet or in the machine file. `headstock scan` shows what is on the bus.";
    DEVICE_MISSING = 450, "A device is missing from the EtherCAT bus", "Check the power of the first device named and the cable into it, then press reset.";
    X_DRIVE_FAULT = 451, "The X drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    Z_DRIVE_FAULT = 452, "The Z drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    Y_DRIVE_FAULT = 453, "The Y drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    A_DRIVE_FAULT = 454, "The A drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    B_DRIVE_FAULT = 455, "The B drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    SPINDLE_DRIVE_FAULT = 456, "A spindle drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    C_DRIVE_FAULT = 1700, "The C drive has tripped", "Look the code up in the drive's manual, remove the cause, then press reset.";
    NO_INTERFACE = 1701, "The network interface cannot be used", "Name an Ethernet interface that is up (`ip link`), and give Headstock the capability cap_net_raw.";
    WRONG_DEVICE = 1702, "The devices on the bus are not those of the machine file", "Cable the devices in the order of [[devices]], or correct the file. `headstock scan` shows what is on the bus.";
    DEVICE_LEFT_OP = 1703, "A device on the EtherCAT bus has stopped operating", "Press reset. After a watchdog or synchronisation error, measure the PC with `headstock jitter`.";
    STATE_REFUSED = 1704, "A device refused to change its EtherCAT state", "Check the device's profile, PDOs and cycle time against its manual.";
    WORKING_COUNTER = 1705, "A device on the EtherCAT bus did not take its process data", "Press reset. If it returns, check the cables by their error counters with `headstock scan`.";
    CLOCK_UNLOCKED = 1706, "The cycle is not locked to the EtherCAT bus's clock", "Press reset. If it returns, measure the PC with `headstock jitter`.";
    CYCLES_LATE = 1707, "The PC missed too many cycles of the EtherCAT bus", "Measure the PC with `headstock jitter`, and make the changes that it lists.";
    DRIVE_DROPPED_OUT = 1708, "A drive switched off by itself", "Check its main power and its safe-torque-off circuit, then press reset.";
    DRIVE_NOT_READY = 1709, "A drive does not switch on", "Check its main power and its safe-torque-off circuit, then press reset.";
    MODE_REFUSED = 1710, "A drive does not take the mode asked of it", "Positioning and homing need a servo drive that has the mode, with 0x6060 in its PDOs.";
    DRIVE_HOMING_FAILED = 1711, "A drive's own homing failed", "Check its homing method (0x6098), speeds (0x6099) and switches.";
    BAD_SET_POINT = 1712, "A set-point that would make a drive jump was held back", "Press reset. This is a fault in Headstock: report it with the program and the machine file.";
    EMERGENCY_MESSAGE = 1713, "A device reports an error", "Look the code up in the device's manual.";
    OBJECT_REFUSED = 1714, "A device's object could not be read or written", "Check the index, sub-index, size and value against the device's manual.";
    NO_TOUCH_PROBE = 1715, "A drive cannot latch its position", "Choose PDOs that carry 0x60B8, 0x60B9 and 0x60BA, or an encoder terminal with an index latch.";
    NOT_REAL_TIME = 1716, "The cycle cannot run in real time", "Give Headstock the capabilities cap_sys_nice and cap_ipc_lock, or raise the limits rtprio and memlock.";
    EEPROM_UNREADABLE = 1717, "A device's EEPROM cannot be read", "Switch the device off and on. If that does not help, its maker's tool can write the EEPROM anew.";
    NOT_ABSOLUTE = 1718, "An axis counts as homed, but its drive is not in absolute mode", "Fit the encoder's battery, set that object on the drive, and switch the drive off and on; or choose another `homing.method`. To rehearse the former, set `absolute = true` under [simulator.axes.X].";
    DRIVE_DISAGREES = 1719, "A drive's own settings contradict the machine file", "Change what is named, on the drive or in the machine file. After replacing or resetting a drive, restore its backup.";
    POSITION_AMBIGUOUS = 1720, "An absolute position could be mistaken for another", "Give the axis's true `min` and `max`. If the travel is still over 2^32 counts, lower the counts with the drive's gear ratio.";
    DRIVE_WARNING = 1721, "A drive gives a warning", "Look at the drive's display. A low encoder battery loses the position at the next power-off.";
    DRIVE_AT_LIMIT = 1722, "A drive is held back by a limit of its own", "Check the drive's limit switch inputs, and its torque, speed and position limits.";
    DRIVE_NOT_FOLLOWING = 1723, "A drive is on, but says that it ignores its set-points", "Check the drive's limit switch inputs, its brake settings and its display.";
    WAITING_FOR_BUS = 1724, "Waiting for the EtherCAT bus", "Switch the cabinet on. Headstock goes on by itself once every device answers.";
    POSITION_CHANGED = 1725, "An axis is not where it was at shut-down", "Compare the machine position with where the slide really stands. If it is right, confirm it on the Diagnosis page or with `headstock ctl confirm-position`; if not, check the encoder's battery and set the zero again.";
    UNSUPPORTED_DEVICE = 1726, "A device is of a kind that Headstock cannot use", "Take it off the bus. Drives must speak CiA402 over CoE.";
    CLOCK_ASTRAY = 1727, "A device's clock does not keep step with the bus", "Check the cables by their error counters with `headstock scan`, and that no switch lies between the devices.";
}
