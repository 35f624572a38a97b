//! The binary and its library, driven from outside.

mod accretion;
mod actions;
mod audit;
mod backend;
mod command_line;
mod contracts;
mod derivation;
mod documents;
mod everywhere;
mod features;
mod follow_on;
mod generated;
mod goal;
mod guards;
mod holes;
mod incremental;
mod inductions;
mod inference;
mod inputs;
mod invariance;
#[cfg(target_os = "linux")]
mod limits;
mod matrices;
mod mutants;
mod noise;
mod obvious;
mod paper;
mod procedure;
mod protocol;
mod released;
mod sarif;
mod soak;
#[cfg(target_os = "linux")]
mod solvers;
mod soundness;
mod spellings;
mod support;
mod textbook;
mod tutorial;
mod wrong_answers;
