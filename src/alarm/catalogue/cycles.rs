//! Canned cycles, corners and nose compensation.

alarms! {
    INTERFERENCE = 41, "The tool nose would cut into the contour", "Use a tool with a smaller nose radius, or widen the feature.";
}
