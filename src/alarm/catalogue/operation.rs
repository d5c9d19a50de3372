//! Operating the machine.

alarms! {
    AXIS_NOT_FITTED = 15, "The machine has no such axis", "Remove the word, or add the axis to the machine file.";
}
