//! Bounds on what is read. Past one comes a `limit` problem, so later layers can recurse and expand without fear.

/// Bytes in a file.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// Words and symbols in one assertion, guard, command or declaration.
pub const MAX_TOKENS: usize = 50_000;

/// Levels of an expression, also once labels and non-recursive `def`s are expanded. A sum has one for each term.
pub const MAX_DEPTH: usize = 1_000;

/// Nodes in an expression once labels and non-recursive `def`s are expanded.
pub const MAX_EXPANDED_SIZE: usize = 100_000;

/// Digits in a number.
pub const MAX_DIGITS: usize = 1_000;
