//! Canned cycles, corners, nose compensation and prove-out.

alarms! {
    OFF_CIRCLE = 20, "The arc cannot reach its end point", "Check the end point against R, or against the centre.";
    NO_RADIUS = 22, "The arc has no radius", "Give R, or a centre or middle point that is off the line.";
    NO_INTERSECTION = 33, "The two moves do not meet", "Check their angles and end points.";
    COMPENSATION_ON_ARC = 34, "Nose compensation cannot start or end on an arc", "Start and cancel it in a straight move.";
    ARC_INTERFERENCE = 38, "The tool nose does not fit into the arc", "Use a tool with a smaller nose radius, or enlarge the arc.";
    INTERFERENCE = 41, "The tool nose would cut into the contour", "Use a tool with a smaller nose radius, or widen the feature.";
    NO_NEXT_MOVE = 42, "Nose compensation finds no next move", "Cancel compensation before a long stretch without moves in its plane.";
    CORNER_WITHOUT_MOVE = 51, "A chamfer or corner radius needs a line or arc in the plane on both sides", "Check this move and the next.";
    CORNER_TOO_LARGE = 55, "The chamfer or corner radius does not fit", "Make it smaller, or lengthen the moves that meet there.";
    TURNING_TAPER = 275, "The taper crosses the cycle's start diameter", "Start the cycle farther from the work, or check the taper's sign.";
    FACING_TAPER = 276, "The taper crosses the cycle's start face", "Start the cycle farther from the work, or check the taper's sign.";
    NOT_MONOTONIC = 286, "The profile turns back", "Cut the recess separately, or use a type II cycle for a pocket.";
    DEPTH_OF_CUT = 287, "The depth of cut is out of range", "Give the cycle a depth of more than zero, and check its unit.";
    RETRACT = 288, "The retract amount is out of range", "Give it without a sign, and check its unit.";
    PATTERN_PASSES = 292, "The number of passes is out of range", "Give 1 to 9999 passes.";
    PECK = 295, "The peck or step must be more than zero", "Give its size, and check its unit.";
    THREAD_HEIGHT = 303, "The thread height must exceed the finishing allowance", "Check both values and their units.";
    THREAD_LENGTH = 307, "The thread has no length or no side to be cut from", "Start the cycle clear of the thread in both axes.";
    THREAD_CUT = 309, "The thread's first cut must be more than zero", "Give its depth, and check its unit.";
    TOO_MANY_PASSES = 1400, "The cycle is too long", "Check the depth of cut and its unit.";
    BAD_PROFILE = 1401, "The profile cannot be roughed", "A profile is an approach, then lines, arcs or conics in the cycle's plane.";
    BAD_CONIC = 1402, "No such ellipse or parabola joins the two points", "Check its size, its angle and the end point.";
    BAD_ANGLE = 1403, "A line at this angle never reaches the end point", "Check the angle, or give the other axis.";
    NO_WAY_BACK = 1404, "The cycle cannot return to its start without crossing the profile", "Start the cycle clear of the part.";
    BAD_THREAD_FORM = 1405, "The thread's form is impossible", "Check the lead, the starts, the angle and the widths of tool and root.";
    BAD_HOLE = 1406, "The hole's levels are out of order", "The approach level lies between the tool and the bottom.";
    TOO_MANY_CHORDS = 1407, "The curve is too long", "Check its size, or split it into several moves.";
    UNDERCUT_LEFT = 1450, "Roughing leaves an undercut that it cannot reach", "Cut the undercut before the finishing pass.";
    ALLOWANCE_INTO_PART = 1451, "The finishing allowance points into the part", "Check its sign: a bore takes a negative X allowance.";
    START_INSIDE_STOCK = 1452, "The cycle starts below the top of what it cuts", "Start the cycle clear of the work.";
    THREAD_PROPORTION = 1453, "The thread height is implausible for its lead", "Check the height's unit.";
    NOSE_IN_PART = 1454, "Nose compensation is on the part's side of the profile", "Exchange G41 and G42, or finishing will cut into the part.";
    RAPID_INTO_WORK = 1470, "A rapid runs through material", "Approach from clear of the work, or move at a feed.";
    HITS_CHUCK = 1471, "The tool hits the chuck", "Pull the bar farther out, or stop the move sooner.";
    HITS_TAILSTOCK = 1472, "The tool hits the tailstock", "Keep the tool clear of the centre, or withdraw the quill first.";
    HOLDER_HITS_WORK = 1473, "The tool's holder hits the work", "Use a tool with more reach or clearance.";
    SPINDLE_STOPPED = 1474, "The tool cuts while the spindle is stopped", "Start the spindle before this move.";
    BACK_EDGE_RUBS = 1475, "The insert's back edge rubs the wall behind it", "Use a more pointed insert, or descend less steeply.";
    CUT_TOO_DEEP = 1476, "The cut is deeper than the tool allows", "Take it in more passes.";
    NO_SPEED_CLAMP = 1477, "Constant surface speed has no limit", "Set the highest spindle speed before G96.";
    TOO_LONG_TO_PROVE = 1478, "The program is too long to prove out", "Prove it out in parts.";
    BAD_BLANK = 1479, "The stock's size is wrong", "Give it as diameter x length in mm, such as 50x80.";
    DOUBTFUL_FEED = 1480, "The feed looks as if it were meant for the other feed mode", "Check F, and whether feeds are by the minute or by the turn here.";
    GOUGE = 1481, "The cycle cuts into its own finished profile", "Check the allowance's sign and size, G41 and G42, and the nose radius.";
}
