//! Machine devices and the ladder.

alarms! {
    EMERGENCY_STOP = 251, "Emergency stop", "Clear the danger, release the button, then reset.";
}
