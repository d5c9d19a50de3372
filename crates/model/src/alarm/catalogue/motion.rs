//! Axes and spindles in motion.

alarms! {
    HOMING_FAILED = 104, "Homing did not find its mark", "Check the home switch, its direction and the encoder's index pulse.";
    FOLLOWING_ERROR = 121, "The following error is too large", "Look for a collision or a jammed slide, then check the drive's tuning and torque limit.";
    CANNOT_POSITION = 177, "The spindle has no position mode", "Orientation, the C axis and rigid tapping need a servo spindle; tap with a floating holder instead.";
    BAD_TAP = 207, "The tapping data is wrong", "Give a lead and a speed, and keep the speed within the spindle's `max_tapping_speed` and the axis's limit.";
    NOT_AN_AXIS = 226, "The spindle is not in position mode", "Engage the C axis (M14) before moving it.";
    THREAD_TOO_FAST = 244, "The thread is too fast for the axis", "Lower the spindle speed.";
    THREAD_FLUCTUATION = 245, "The spindle speed strayed too far in a thread", "Take lighter passes, and check the spindle's belt and encoder.";
    BAD_THREAD = 256, "The thread cannot be cut", "Keep the lead above zero along the whole thread, and the chain of thread blocks within its limit.";
    LIMIT_X_NEGATIVE = 510, "The -X limit switch is reached", "Reset, then jog the other way.";
    LIMIT_X_POSITIVE = 511, "The +X limit switch is reached", "Reset, then jog the other way.";
    LIMIT_Z_NEGATIVE = 512, "The -Z limit switch is reached", "Reset, then jog the other way.";
    LIMIT_Z_POSITIVE = 513, "The +Z limit switch is reached", "Reset, then jog the other way.";
    LIMIT_Y_NEGATIVE = 514, "The -Y limit switch is reached", "Reset, then jog the other way.";
    LIMIT_Y_POSITIVE = 515, "The +Y limit switch is reached", "Reset, then jog the other way.";
    LIMIT_A_NEGATIVE = 516, "The -A limit switch is reached", "Reset, then jog the other way.";
    LIMIT_A_POSITIVE = 517, "The +A limit switch is reached", "Reset, then jog the other way.";
    LIMIT_B_NEGATIVE = 518, "The -B limit switch is reached", "Reset, then jog the other way.";
    LIMIT_B_POSITIVE = 519, "The +B limit switch is reached", "Reset, then jog the other way.";
    LIMIT_C_NEGATIVE = 520, "The -C limit switch is reached", "Reset, then jog the other way.";
    LIMIT_C_POSITIVE = 521, "The +C limit switch is reached", "Reset, then jog the other way.";
    TAP_OUT_OF_SYNC = 740, "The slide cannot keep in step with the tap", "Check the spindle's drive and encoder, then back the tap out with the retract command.";
    OVERLOAD = 1600, "A drive is overloaded", "Check the tool and the cut; look for a collision or a dry slideway.";
    TORQUE_WATCH = 1601, "The torque passed the limit that the program set", "Check the tool for wear or breakage.";
    DRIVE_OFF = 1602, "A drive switched itself off", "Check its supply and its safe-torque-off input, then reset.";
    SPEED_FLUCTUATION = 1603, "The spindle speed strayed too far", "Take a lighter cut, and check the spindle's belt and encoder.";
    SPEED_NOT_REACHED = 1604, "The spindle does not reach its speed", "Check its drive, belt, brake and encoder.";
    SPINDLE_STANDS = 1605, "This block needs the spindle to turn", "Start it (M03 or M04 with a speed) first, or feed per minute.";
    ENCODER_COUNT = 1606, "The spindle encoder's counts between index pulses are wrong", "Correct `counts_per_unit` of its drive, or check the encoder and its cable.";
    SPINDLE_IS_AXIS = 1607, "The spindle is an axis and cannot be started", "Release the C axis (M15) first.";
    THREAD_OUT_OF_SYNC = 1608, "The slides cannot keep in step with the spindle", "Check the spindle's drive and encoder, or lower its speed.";
    SHORT_RUN_IN = 1609, "The thread's first turns are cut before the slide is in step", "Start farther from the work, or lower the spindle speed.";
    CHAIN_BROKEN = 1610, "A thread block came too late to continue the one before it", "Remove what waits between the two blocks.";
    AXIS_NOT_FREE = 1611, "The axis is disabled, clamped or in other use", "Enable, unclamp or stop it before moving it.";
    SET_POINT_JUMP = 1612, "The move does not continue from where the axis is", "Reset, and start again from a safe block.";
    NO_SUCH_DRIVE = 1613, "The machine has no drive for this", "Remove the code, or add the spindle or rotary axis to the machine file.";
    SPIN_TOO_FAST = 1614, "The speed is above the drive's limit", "Lower the speed, or the ratio of the coupling.";
    END_OF_TRAVEL = 1615, "The axis is at the end of its travel", "Move it the other way.";
    NOT_NOW = 1616, "The machine must stand still, with its drives on, for this", "Stop the axes and the spindle, or reset, and try again.";
    NO_TAP_IN_HOLE = 1617, "No tap was left in a hole", "Nothing needs retracting; move the axes by hand.";
    AT_A_STOP = 1690, "The axis is at its stop", "Move it the other way, or clear the stop.";
    ZONE_IN_THE_WAY = 1618, "The second stroke limit is in the way", "Move another way, or switch the zone off in MDI.";
    RETRACTED = 1630, "Emergency retract", "Look at the tool and the work, then reset. An interrupted thread pass can be cut again.";
    ENCODER_TOO_COARSE = 1631, "The spindle encoder is too coarse for this lead", "Cut a finer lead, or fit an encoder with more counts a turn.";
    SCALE_DISAGREES = 1632, "The linear scale and the motor disagree", "Check the scale, its cable and its `counts_per_unit`, then the coupling and the screw.";
}
