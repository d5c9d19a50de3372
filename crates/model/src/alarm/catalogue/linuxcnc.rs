//! The `linuxcnc` dialect, and reading a program through before it runs.

alarms! {
    BAD_O_WORD = 2000, "The o-words do not pair up", "Give the lines of one sub, loop or branch the same label, and no other the same.";
    UNSET_PARAMETER = 2001, "The named parameter has no value", "Assign it first. Only a name that starts with _ is seen in other subroutines.";
    NO_SUBROUTINE = 2002, "The subroutine cannot be found", "Define it in the program, or put its file beside the program, named in lower case with .ngc.";
    UNUSED_WORD = 2003, "No code in the block uses this word", "Take it out, or check the dialect.";
    SPINDLE_NOT_STARTED = 2004, "This needs a turning spindle", "Give S and M03 or M04 first, and again after M06.";
    NO_TOOL_SELECTED = 2005, "M06 has no tool to bring", "Give T first, or in the same block.";
    NO_SAVED_MODES = 2006, "M72 has no modes to restore", "Save them with M70 in the same subroutine.";
    UNDER_COMPENSATION = 2007, "This cannot run under nose compensation", "Cancel it with G40 first.";
    RADIUS_ASSUMED = 2050, "X is read as a radius, since neither G07 nor G08 has been given", "Begin the program with one of them.";
    TOOL_NOT_CHANGED = 2051, "T has selected a tool, but no M06 has brought it", "Write M06 and G43 beside T.";
    FORETOLD = 2060, "The program will stop at this line", "Put it right before the start.";
}
