//! Transcribes a program to other languages, from its statements. Knows nothing of files.

pub mod c;
