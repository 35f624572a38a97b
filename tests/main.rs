//! The binary and its library, driven from outside.
