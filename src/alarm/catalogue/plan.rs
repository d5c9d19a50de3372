//! Planning a path.

alarms! {
    BEYOND_TRAVEL = 1500, "The move would leave the travel", "Check the coordinates of this block, and the tool and work offsets.";
}
