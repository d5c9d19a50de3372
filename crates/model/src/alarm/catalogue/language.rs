//! Reading and interpreting a program.

use crate::alarm::Kind;

alarms! {
    NO_ADDRESS = 4, "A number has no address letter", "Put the letter before it, or take out the blank inside the number.";
    NO_VALUE = 5, "An address has no value", "Write a number after the letter.";
    MISPLACED_SIGN = 6, "A sign is misplaced", "Write one sign, between the address and its digits.";
    MISPLACED_POINT = 7, "A decimal point is misplaced", "Write one point, and no comma.";
    BAD_ADDRESS = 9, "This cannot stand in a block", "Take it out, or put it in a comment.";
    UNKNOWN_G_CODE = 10, "This G code does not exist in the dialect", "Correct the code, or choose the dialect that the program was written for.";
    NO_FEED = 11, "No feed is in force", "Give F before the first cut, and again after a change of feed mode.";
    BAD_G10 = 31, "G10 does not name data that it can set", "See G10 in docs/programming.md for its forms.";
    COMPENSATION_AT_CALL = 35, "Nose compensation is on at a subprogram call or return", "Cancel it with G40 first.";
    COMPENSATION_AT_SKIP = 36, "Nose compensation is on at a skip move", "Cancel it with G40 first.";
    COMPENSATION_AT_PLANE = 37, "The plane cannot change under nose compensation", "Cancel it with G40 first.";
    BAD_REFERENCE_RETURN = 46, "The reference return is wrong", "G30 takes P2, P3 or P4; G29 follows a G28 or G30 of the same axes.";
    BAD_CORNER = 53, "A corner or an angle is wrongly given", "Give one corner word a block, and finish an angle with X, Z and its angle in the next.";
    NO_LABEL = 60, "The sequence number is not in the program", "Correct the number, or add the N word.";
    NO_P = 76, "P is missing", "Name the program or the block with P.";
    NESTED_TOO_DEEP = 77, "Calls are nested too deeply", "Look for a subprogram that calls itself or does not return.";
    NO_PROGRAM = 78, "The program cannot be found", "Put it in the same file, or beside it under a name such as O0100.nc.";
    OVERFLOW = 111, "A result is too large", "Check the formula and the variables in it.";
    BAD_VARIABLE = 115, "There is no such variable", "docs/dialects.md lists the dialect's variables.";
    READ_ONLY = 116, "The variable cannot be written", "Use a local or a common variable.";
    FORMULA_TOO_DEEP = 118, "A formula is too deeply nested or too long", "Split it over several assignments.";
    TWO_M_CODES = 119, "These M codes cannot share a block", "Give each a block of its own.";
    NO_RETURN = 124, "The subprogram ends without a return", "End it with M99, or in `ncstudio` with M17.";
    MIXED_STATEMENT = 127, "A macro statement shares its block", "Give the statement a block of its own.";
    BAD_ARGUMENT = 129, "This address cannot be a macro argument", "Pass the value with another letter.";
    BAD_LIFE_DATA = 149, "The tool-life data are wrong", "After G10 L3 give P (group) and L (life), a T block for each tool, then G11.";
    NOT_WHILE_WRAPPED = 161, "This cannot run in polar or cylindrical mode", "Move it before the mode starts or after it ends.";
    NOT_ALONE = 165, "These codes cannot share a block", "Give each a block of its own.";
    COMPENSATION_AT_WRAP = 169, "Nose compensation is on where polar or cylindrical mode starts or ends", "Start and cancel it inside the mode.";
    NO_TAPPING_SPEED = 176, "No spindle speed is set for tapping", "Give S before the cycle.";
    BAD_M_CODE = 181, "The M code is not valid", "An M code is a whole number up to 9999.";
    BAD_T_CODE = 183, "The T code is not valid", "Write two digits of tool and two of offset, as in T0303.";
    UNKNOWN_OPERATION = 199, "There is no such macro operation", "docs/programming.md lists the H codes of G65.";
    NOT_AT_REFERENCE = 224, "G27 did not end at the reference point", "Check the position given, and the offsets in force.";
    REPEATED_ADDRESS = 238, "An address is repeated in the block", "Take one out, or split the block.";
    COMPENSATION_AT_TOOL = 264, "The tool cannot change under nose compensation", "Cancel it with G40 first.";
    CYCLE_PLANE = 265, "Turning cycles run only in the ZX plane", "Select G18 first.";
    MODE_NOT_ENDED = 267, "The program ends before G11 or G13.1", "Close the mode before the program's end.";
    NO_LIFE_GROUP = 269, "The tool-life group is not defined", "Define it with G10 L3.";
    LIFE_SPENT = 270, "The tool-life group has no tool with life left", "Change the inserts and renew the group.";
    STRAY_G11 = 272, "G11 has no G10 L3 before it", "Take it out.";
    TAP_ACROSS = 273, "G33 taps along Z only", "Take out the X travel.";
    PROFILE_ORDER = 278, "The profile is out of order", "Write the blocks from P to Q right after the cycle.";
    NO_PROFILE_LABEL = 279, "The profile's first or last block is not in the program", "Check P and Q against the N numbers.";
    NO_PROFILE = 280, "The cycle needs both P and Q", "Name the profile's first block with P and its last with Q.";
    CALL_IN_PROFILE = 281, "A profile cannot call, return, end or jump out", "Keep that outside the blocks from P to Q.";
    PROFILE_START = 282, "A profile must start with a G00 or G01 move", "Correct the block that P names.";
    NOT_IN_PROFILE = 283, "This cannot stand in a profile", "Keep it outside the blocks from P to Q.";
    FACING_PROFILE_START = 290, "The first block of a G72 profile names X", "Move Z alone, or ask for type II with J0 or J1 in the G72 block.";
    GROOVE_RETRACT = 293, "The back-off is out of range", "R is in mm or inches, 100 mm at most.";
    NO_FACE_GROOVE_DEPTH = 296, "G74 has no Z", "Give the depth with Z or W.";
    NO_FACE_GROOVE_PECK = 297, "G74 has no peck depth", "Give Q, in least increments.";
    NO_GROOVE_DEPTH = 298, "G75 has no X", "Give the depth with X or U.";
    NO_GROOVE_PECK = 299, "G75 has no peck depth", "Give P, in least increments.";
    NO_THREAD_HEIGHT = 308, "The thread's height is missing", "Give it with P in the second block.";
    LEAD_RUNS_OUT = 311, "The lead shrinks to nothing before the thread ends", "Reduce the change of lead, or shorten the thread.";
    BAD_STATEMENT = 322, "The macro statement cannot be read", "See the macro section of docs/programming.md.";
    BAD_LOOP_NUMBER = 323, "A loop's number is 1, 2 or 3", "Correct the number after DO or END.";
    BAD_LOOP = 324, "DO and END do not pair up", "Give nested loops different numbers, end the inner one first, and do not jump into a loop.";
    BAD_BRACKETS = 325, "Square brackets are missing or do not match", "Check the formula's brackets.";
    DIVISION_BY_ZERO = 326, "Division by zero", "Check the divisor; a null variable counts as 0.";
    BAD_LOGARITHM = 328, "LN needs a number above zero", "Check its argument.";
    BAD_ROOT = 329, "SQRT needs a number that is not negative", "Check its argument.";
    BAD_TANGENT = 330, "The tangent of this angle is infinite", "Check its argument.";
    BAD_ARC_SINE = 331, "ASIN and ACOS need a number from -1 to 1", "Check the argument.";
    NO_LOOP_END = 334, "The loop has no END", "Close it with END and the number of its DO.";
    OUT_OF_RANGE = 343, "A value is out of range", "Correct the word.";
    BAD_REPEAT = 346, "M97 cannot find its range", "Name the first block with P and the last with Q, and do not jump out.";
    MISSING_WORD = 1100, "A word that the code needs is missing", "docs/dialects.md lists each code's words.";
    NOT_SUPPORTED = 1101, "Headstock does not run this code", "docs/dialects.md lists the codes that it runs.";
    ENDLESS = 1102, "The program does not seem to end", "Check the condition of the loop, and that something in it changes.";
    TOO_MANY_MOVES = 1103, "One block makes too many moves", "Check the depths and counts, and their decimal points.";
    EMPTY_PROGRAM = 1104, "The program holds no block", "Check that this is the right file.";
    NO_SKIP_SIGNAL = 1105, "The skip move ended without its signal", "Check the probe or switch, and the length of the move.";
    COMPENSATION_AT_THREAD = 1106, "Nose compensation is on at a thread or tap", "Cancel it with G40 first.";
    NOT_IN_BACKGROUND = 1107, "A background program can only dwell, switch ports and wait", "Keep to G04, G4.5-G4.9, M35 and M80-M83.";
    STRAY_AXIS = 1108, "No code in the block uses this axis word", "Give the move a block of its own.";
    IGNORED_WORD = 1150, "A word has no meaning here and is ignored", "Take it out, or check the dialect.";
    DOUBTFUL_UNITS = 1151, "The program seems to be written for the other reading of numbers without a point", "Add the decimal point, or change program.bare_integers.";
    NO_END = 1152, "The program ends without M30", "Check that the whole file arrived.";
    DOUBTFUL_TEXT = 1153, "Text that reads as a block is taken as a comment", "If it is a block, give it a line of its own.";
    DOUBTFUL_CODE = 1154, "This may not do what was meant", "Check the block against docs/programming.md.";
    FAR_MOVE = 1155, "The move ends far outside any lathe", "Look for a missing decimal point, and check program.bare_integers and the units.";
    NOT_OBEYED = 1156, "This does not act as on the control that the program was written for", "Check that the program does not depend on it.";
    PROGRAM_ALARM = 3000, "The program raised an alarm", "Alarms 3000 to 3999 are the program's own: see its notes.";
}

/// The alarms that a program raises with #3000 or G65 H99, from number 3000 on.
pub static PROGRAM_ALARMS: [Kind; 1000] = {
    let mut kinds = [const { Kind { number: 0, cause: PROGRAM_ALARM.cause, remedy: PROGRAM_ALARM.remedy } }; 1000];
    let mut index = 0;
    while index < kinds.len() {
        kinds[index].number = PROGRAM_ALARM.number + index as u16;
        index += 1;
    }
    kinds
};
