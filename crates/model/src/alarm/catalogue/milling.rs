//! The mill language, and the drawings that it runs.

alarms! {
    UNSET_VARIABLE = 1370, "The variable has no value", "Assign it before it is read.";
    BAD_EXPRESSION = 1371, "The expression cannot be read", "docs/dialects/ncstudio.md lists the operators and functions.";
    NO_HOLE_CYCLE = 1372, "A hole pattern has no drilling cycle", "Give the cycle first; with K0 it makes no hole of its own.";
    WHILE_SCALED = 1373, "This cannot run under scaling", "Cancel it with G50 first.";
    COMPENSATION_AT_SCALING = 1374, "Scaling cannot start under cutter compensation", "Give G51 before G41 or G42.";
    STRAY_RETURN = 1375, "M17 stands outside a subprogram", "Put subprograms after the main program's M30.";
    HOMING_CODE = 1376, "This code belongs to a builder's homing routine", "Home from the panel, or set program.ncstudio.homing_codes.";
    BAD_DRAWING = 1377, "The drawing cannot be cut", "docs/dialects/ncstudio.md says what a PLT or DXF file may hold.";
    PORT_TIMEOUT = 1390, "The input did not come in time, and the program goes on", "Check the switch and its wiring, or wait longer.";
}
