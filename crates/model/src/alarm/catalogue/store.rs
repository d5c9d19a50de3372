//! Files and stored data.

alarms! {
    UNREADABLE_FILE = 1, "The file cannot be read", "Check its name and who may read it.";
    PROGRAM_EXISTS = 3, "A program of that name exists", "Choose another name, or delete that program first.";
    DISK_FULL = 12, "The disk is full", "Delete programs or old snapshots, then repeat the change; it was not stored.";
    TOO_MANY_PROGRAMS = 13, "There are too many programs", "Delete some.";
    PROGRAM_LOCKED = 18, "The program is locked", "O8000-O9999 are the builder's: use another number, or have the lock lifted.";
    WRITE_FAILED = 57, "The file cannot be written", "Check the disk and who may write there, then repeat the change; it was not stored.";
    BAD_SETTING = 1900, "A setting is wrong", "Correct it; docs/parameters.md lists every key with its range.";
    BAD_TOOL_TABLE = 1901, "The tool table is wrong", "Correct the line; docs/data.md lists the keys of a [[tool]] row.";
    BAD_ESI = 1902, "The ESI file cannot be used", "Get the file again from the device's vendor; docs/esi.md lists the limits.";
    ESI_PART_LEFT_OUT = 1903, "Part of the ESI file is left out", "If the machine needs that part, correct it or get the complete files from the vendor.";
    MODULE_DOES_NOT_FIT = 1904, "A module does not fit its device", "List the slots and modules with `headstock esi --details`.";
    DAMAGED_FILE = 1905, "A stored file is damaged", "Restore a snapshot or backup, mend the file, or set it aside and enter its values again.";
    NEWER_FILE = 1906, "The stored data is from a newer release", "Run that release, or restore a backup made by this one.";
    NOT_STORABLE = 1907, "This cannot be stored", "Correct the value; what was stored before is unchanged.";
    FOLDER_IN_USE = 1908, "Another controller is using the data folder", "Stop it, or give this one a folder of its own.";
    BAD_BACKUP = 1909, "The backup cannot be restored", "Use another backup or a snapshot; nothing was changed.";
    BAD_PROGRAM_NAME = 1910, "This cannot be a program's name", "Use up to 200 bytes, with no slash, no leading dot and no blank at either end.";
    WRONG_PASSWORD = 1911, "The password is wrong", "Try again; docs/data.md says how to clear a lost password.";
}
