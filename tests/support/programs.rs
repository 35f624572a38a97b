//! Small programs, each with one outcome.

/// Proved by the built-in procedure.
pub const PROVED: &str = "\
S: n >= 0
  if true -> i := 0; goto A
  fi
A: 0 <= i <= n
  if i < n -> ++i; goto A
   | i = n -> goto H
  fi
H: i = n
  return
";

/// Lacks the triple from `A` for `i < n`.
pub const UNFINISHED: &str = "\
S: n >= 0
  if true -> i := 0; goto A
  fi
A: 0 <= i <= n
  if i = n -> goto H
  fi
H: i = n
  return
";

/// Fails when `x = 0`.
pub const FALSE: &str = "\
S: x >= 0
  if true -> y := 2*x; goto H
  fi
P: y > x
H: P
  return
";

/// True, and beyond the built-in procedure.
pub const NEEDS_SOLVER: &str = "\
var x, y, z: real
S: x*x + y*y <= 1
  if true -> z := x*y; goto H
  fi
H: 2*z <= 1
  return
";

/// Both triples are false for one reason, which is reported once.
pub const SHARED_FAULT: &str = "\
S: a[0..3] is allocated & i >= 0
  if a[i] > 0 -> x := 1; goto H
   | a[i] <= 0 -> x := 2; goto H
  fi
H: x > 0
  return
";
