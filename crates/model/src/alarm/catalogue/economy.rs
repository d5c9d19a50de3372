//! What only the KND and YH-990 controls refuse.

alarms! {
    NEGATIVE_RADIUS = 1310, "An arc's R cannot be negative", "Give an arc of more than 180° with I and K.";
    REVERSAL = 1311, "The spindle is reversed without a stop", "Stop it with M05 first.";
    BAD_TAP = 1312, "The tapping cycle cannot run as written", "Start the spindle, and tap toward -Z with no X word.";
    BAD_PULL_OUT = 1313, "The thread's pull-out or screw-in is wrongly given", "Their signs tell an external thread from an internal one: see the dialect's page in docs/dialects.";
    TOOL_IN_CUT = 1314, "A tool is called in a cutting block", "Give T a block of its own, or one with G00.";
    SPINDLE_IS_AXIS = 1315, "The spindle is in position mode", "Return it to speed mode with M15 first.";
    SPINDLE_IS_NOT_AXIS = 1316, "C cannot move while the spindle is in speed mode", "Put it in position mode with M14 first.";
    NO_M30 = 1317, "The program has no M30", "Check that the whole file arrived, and end it with M30.";
    CORNER_SENSE = 1318, "The sign of the corner radius contradicts the contour", "R is negative where the corner is a G02 arc, and positive for G03.";
    PROFILE_APPROACH = 1319, "The first block of the profile names the axis that the cycle cuts along", "Name only X there for G71, and only Z for G72.";
    END_OFF_CIRCLE = 1330, "The arc's end point is off its circle", "Check I and K, which are radii from the start to the centre.";
}
