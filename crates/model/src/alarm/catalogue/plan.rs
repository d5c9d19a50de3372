//! Planning a path.

alarms! {
    BEYOND_TRAVEL = 1500, "The move would leave the travel", "Check the coordinates of this block, and the tool and work offsets.";
    FORBIDDEN_ZONE = 1501, "The move would cross the second stroke limit", "Check this block and the offsets, or the zone under [motion.zone].";
    AXIS_NOT_FITTED = 1502, "The move needs an axis that is not fitted", "Remove the axis word, or add the axis to the machine file.";
    UNUSABLE_MOVE = 1503, "The move cannot be planned", "Check the coordinates and the feed of this block.";
    BAD_FOLLOWER = 1504, "This follower axis cannot be used so", "A follower has one leader, leads no other axis and is not programmed itself; cancel it first.";
}
