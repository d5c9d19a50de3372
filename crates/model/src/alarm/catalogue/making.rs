//! Part files and drawings, and the programs that are made from them.

alarms! {
    BAD_PART = 2100, "The part file cannot be read", "docs/make.md lists its keys.";
    BAD_CONTOUR = 2101, "The contour cannot be drawn", "Check this element's sizes against its neighbours and the stock.";
    BAD_PART_THREAD = 2102, "The thread does not fit the part", "Check its name, its ends and the diameter that it stands on.";
    BAD_MATERIAL = 2103, "The material has no speeds and feeds", "Name one from the table, or add a row to materials.toml.";
    NO_TOOL_FOR_PART = 2110, "These tools cannot make the part", "Enter such a tool, with its shape, in the tool table, or change the part.";
    BAD_STEP = 2111, "The step cannot be made as changed", "Take the change back, or choose another tool or order.";
    NO_PROGRAM_FOR_DIALECT = 2112, "No program can be written for this dialect", "Choose one of the lathe dialects.";
    FAILED_PROOF = 2113, "The program failed its prove-out", "Check the stock's length, the tools' shapes and the machine's travel.";
    NO_PART_IN_DRAWING = 2120, "The drawing shows no turned part", "docs/make.md says what a drawing must hold.";
    AMBIGUOUS_DRAWING = 2121, "The drawing can be read in several ways", "Choose one of the views by its number.";
}
