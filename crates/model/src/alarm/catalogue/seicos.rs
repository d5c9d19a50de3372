//! What only the SEICOS control refuses.

alarms! {
    NO_HARDWARE = 1340, "This code needs equipment that the lathe does not have", "Take it out; docs/dialects/seicos.md lists these codes.";
    BAD_ADDED_OFFSET = 1341, "The added offset cannot be taken up", "Index the station with Tnn00 first, and add an offset whose tip and radius are 0, alone or in a straight move.";
    BAD_BLADE = 1342, "Groove-width compensation cannot be applied", "Give G150, G151 or G152 without a move or a change of plane, for a tool with tip 1 to 4.";
    BAD_SINGLE_CYCLE = 1343, "The single cycle's axes are wrong", "Name both axes of the plane beside its G code, and no other; leave the cycle before a change of plane.";
    BAD_SHAPE = 1344, "The finished shape breaks a rule of the cycle", "It has 45 blocks at most, no macro statement or T word, and ends at the start point's X (G72: Z).";
    BAD_SPIRAL = 1345, "G128 cannot cut this spiral", "Give it under G98 G01 with X and C only, and keep the cut off the centre line.";
    BAD_TILT = 1346, "This cannot be combined with G268", "Cancel compensation, cycles and mirroring before G268 and G269, and give G269 before this code.";
    BAD_HOLE_CYCLE = 1347, "The drilling cycle cannot run as written", "docs/dialects/seicos.md lists what each cycle needs.";
    BAD_PARAMETER_BLOCK = 1348, "The parameter block is wrong", "Between G10 L50 and G11 each block is N (number, below 9000) and R (value), with P (axis) or Q (bit).";
    PARAMETER_IGNORED = 1349, "The data that the program sets have no counterpart here, and are ignored", "Check that the program does not depend on them.";
    NOT_PRINTING = 1350, "The print statement cannot run", "Give POPEN first, and keep a line to 256 characters.";
    BAD_IF = 1351, "IF, ELSE and ENDIF do not pair up", "Close each block IF with ENDIF in the same program.";
    BAD_NAME = 1352, "The named variable cannot be used", "A name is $ and up to 21 letters and digits; assign to it before it is read.";
}
