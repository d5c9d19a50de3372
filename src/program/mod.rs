//! Bytes to blocks: words, expressions and the files that hold programs.
