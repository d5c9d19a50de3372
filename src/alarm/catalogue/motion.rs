//! Axes and spindles in motion.

alarms! {
    THREAD_TOO_FAST = 244, "The thread is too fast for the axis", "Lower the spindle speed.";
}
