//! Reading and interpreting a program.

alarms! {
    UNKNOWN_G_CODE = 10, "This G code does not exist in the dialect", "Correct the code, or choose the dialect that the program was written for.";
}
