//! Machine devices and the ladder.

alarms! {
    EMERGENCY_STOP = 251, "Emergency stop", "Clear the danger, release the button, then reset.";

    LADDER_TOO_LARGE = 1004, "The ladder is too large", "Shorten it; docs/ladder.md states the limits.";
    BAD_LADDER = 1028, "The ladder has a mistake", "Correct the line shown; docs/ladder.md describes the format.";
    LADDER_MISSING = 1029, "The ladder cannot be read",
        "Check `equipment.ladder`; a relative path starts at the machine file's folder.";

    TOOL_CHANGE_TIMEOUT = 1200, "The turret did not find the station in time",
        "Check the turret's motor, its direction and the station sensors, then reset and change tools again.";
    WRONG_STATION = 1201, "The turret is not at the commanded station",
        "Check the station sensors and the turret's timing, then reset and change tools again.";
    TOOL_CHANGE_UNFINISHED = 1202, "The turret is not locked on a station",
        "Change tools by the turret key or in MDI.";
    TURRET_NOT_LOCKED = 1204, "The turret's lock signal is missing",
        "Check the lock and its switch, then reset and change tools again.";
    NO_TAILSTOCK = 1208, "No tailstock is fitted", "Remove the M code, or set up `[equipment.tailstock]`.";
    TAILSTOCK_WHILE_TURNING = 1209, "The tailstock may not move while the spindle turns", "Stop the spindle first.";
    TAILSTOCK_NOT_ADVANCED = 1211, "The spindle may not turn unless the tailstock is advanced",
        "Advance the tailstock, or check its switch.";
    DOOR_OPEN = 1216, "The guard door is open", "Close the door.";
    LOW_PRESSURE = 1217, "The pressure is low", "Check the pump, the fluid level and the pressure switch, then reset.";
    CHUCK_WHILE_TURNING = 1219, "The chuck may not be released while the spindle turns", "Stop the spindle first.";
    CHUCK_LOST = 1220, "The chuck lost its clamp signal while the spindle was turning",
        "Check the work, the clamping pressure and the switch, then reset.";
    CHUCK_UNCONFIRMED = 1221, "The spindle may not start until the chuck is known to be clamped",
        "Clamp the chuck; if it is clamped, check its switch.";
    CHUCK_OPEN = 1222, "The spindle may not start with the chuck released", "Clamp the chuck first.";
    NO_CHUCK = 1224, "No power chuck is fitted", "Remove the M code, or set up `[equipment.chuck]`.";
    CHUCK_TIMEOUT = 1225, "The chuck did not confirm its movement in time",
        "Check the work, the pressure, the valve and the switches, then reset.";
    UNKNOWN_M_CODE = 1232, "Nothing on this machine handles the M code",
        "Correct the program, or define the code in `[[equipment.m_codes]]` or the ladder.";
    SHIFT_TIMEOUT = 1236, "The gear range did not engage in time",
        "Check the shifter and its switches (or move the lever), then reset and select the range again.";
    DOOR_OPENED = 1257, "The guard door was opened during the run", "Close the door, then press cycle start.";

    NO_SUCH_STATION = 1800, "The turret has no such station", "Correct the T word.";
    TURRET_NOT_UNLOCKED = 1801, "The turret did not unlock in time",
        "Check the pressure, the valve and the switch, then reset and change tools again.";
    TURRET_WHILE_TURNING = 1802, "The turret may not index while the live tool turns", "Stop the live tool first.";
    LIVE_TOOL_UNSEATED = 1803, "The live tool may not turn unless the turret is locked", "Change tools first.";
    TAILSTOCK_TIMEOUT = 1805, "The tailstock did not confirm its movement in time",
        "Check the pressure, the valve and the switches, then reset.";
    NO_SUCH_GEAR = 1810, "The spindle has no such gear range", "Correct the M code.";
    NOT_IN_GEAR = 1811, "The spindle may not turn while no gear range is engaged",
        "Select a range (M41 to M44); if one is engaged, check its switch.";
    SHIFT_WHILE_POSITIONING = 1812, "Gears may not be shifted while the spindle is an axis, oriented or clamped",
        "Release the spindle and return it to speed mode first.";
    NO_SPINDLE_CLAMP = 1815, "No spindle clamp is fitted", "Remove the M code, or set up `[equipment.spindle_clamp]`.";
    CLAMP_WHILE_TURNING = 1816, "The spindle may not be clamped while it turns", "Stop the spindle first.";
    SPINDLE_CLAMPED = 1817, "The spindle may not turn while its clamp is on", "Release the clamp first.";
    CLAMP_TIMEOUT = 1818, "The spindle clamp did not confirm its movement in time",
        "Check the pressure, the valve and the switch, then reset.";
    SPINDLE_STILL_TURNING = 1819, "The spindle did not come to rest in time",
        "Check the drive and the brake, or raise `equipment.standstill_timeout`.";
    LOW_OIL = 1820, "The lubricating oil is low", "Fill the reservoir, then reset.";
    NO_SUCH_INPUT = 1830, "No input has this port number", "Correct the program, or add it to `[[equipment.input_ports]]`.";
    NO_SUCH_OUTPUT = 1831, "No output has this port number",
        "Correct the program, or add it to `[[equipment.output_ports]]`.";
    INPUT_TIMEOUT = 1832, "The awaited input did not come in time", "Check the device and its switch, then reset.";
    FEEDER_FAILED = 1833, "The feeder did not deliver", "Clear the feeder or load new stock, then reset.";
    M_CODE_TIMEOUT = 1834, "The M code was not finished in time", "Check the device that it works, then reset.";
    NO_SUCH_KEY = 1835, "No such user key is set up", "Correct the program, or add it to `[[equipment.user_keys]]`.";
    M_CODE_WHILE_TURNING = 1836, "This M code needs the spindle to stand", "Stop the spindle first.";
    NOT_IN_BACKGROUND = 1837, "A background program may not work this device", "Move the M code to the main program.";
    M_CODE_SHADOWED = 1838, "A builder's M code has another meaning in programs, and never reaches the machine",
        "Give it a free number in `[[equipment.m_codes]]` or the ladder.";
    START_KEY_STUCK = 1840, "The external cycle start key is stuck", "Free the key, or check its wiring.";
    HOLD_SWITCH = 1841, "The hold switch or the feed hold key holds the machine", "Turn the switch to run; release the key.";
    LADDER_INHIBIT = 1842, "The builder's ladder forbids it for now", "See which rung holds on the Diagnosis page.";
    NOT_WHILE_RUNNING = 1843, "Not while a program runs", "Wait for the program to stop, or reset.";
    DEVICE_BUSY = 1844, "A device is still moving", "Wait for it to finish.";
    PEDAL_IGNORED = 1845, "The pedal was ignored", "Clear the cause, then press it again.";
    RESET_FIRST = 1846, "An alarm has stopped the machine", "Clear its cause, then reset.";
    SPINDLE_ARRESTED = 1847, "An interlock stopped a spindle that is still switched on",
        "Press spindle stop, or start it again.";
    POINTS_FORCED = 1850, "Inputs or outputs are forced", "Release them, or reset.";
    FORCE_WHILE_MOVING = 1851, "Nothing may be forced while the machine moves", "Stop the program, the spindles and the axes.";
    FORCE_FORBIDDEN = 1852, "This point may not be forced",
        "Safety inputs, axis brakes and an inverter's run contacts are never forced.";
    FORCE_OPPOSED = 1853, "The opposing output is on", "Force that one off first.";
    TAP_IN_HOLE = 1854, "A tap stands in its hole", "Retract it; if it was taken out by hand, use `forget-tap`.";
    SLIDES_MOVING = 1855, "Not while the slides move", "Wait until they stand.";

    BUILDER_WARNING = 1890, "Machine warning", "Follow the machine builder's advice.";
    BUILDER_BLOCK = 1891, "Machine not ready", "Follow the machine builder's advice; no program starts until then.";
    BUILDER_STOP = 1892, "Machine alarm", "Follow the machine builder's advice, then reset.";
    BUILDER_EMERGENCY = 1893, "Machine emergency", "Clear the danger, follow the machine builder's advice, then reset.";
}
