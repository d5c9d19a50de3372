//! Files and stored data.

alarms! {
    UNREADABLE_FILE = 1, "The file cannot be read", "Check its name and who may read it.";
    BAD_SETTING = 1900, "A setting is wrong", "Correct it; docs/parameters.md lists every key with its range.";
    BAD_TOOL_TABLE = 1901, "The tool table is wrong", "Correct the line; docs/data.md lists the keys of a [[tool]] row.";
    BAD_ESI = 1902, "The ESI file cannot be used", "Get the file again from the device's vendor; docs/esi.md lists the limits.";
    ESI_PART_LEFT_OUT = 1903, "Part of the ESI file is left out", "If the machine needs that part, correct it or get the complete files from the vendor.";
    MODULE_DOES_NOT_FIT = 1904, "A module does not fit its device", "List the slots and modules with `headstock esi --details`.";
}
