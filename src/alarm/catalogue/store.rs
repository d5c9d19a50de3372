//! Files and stored data.

alarms! {
    UNREADABLE_FILE = 1, "The file cannot be read", "Check its name and who may read it.";
    BAD_SETTING = 1900, "A setting is wrong", "Correct it; docs/parameters.md lists every key with its range.";
    BAD_TOOL_TABLE = 1901, "The tool table is wrong", "Correct the line; docs/data.md lists the keys of a [[tool]] row.";
}
