//! The language server.
//!
//! `transport` reads messages and `dispatch` hands them to `server` in order. Handlers only convert: an edit makes
//! a new `revision`, which the threads of `checker` analyse and `publish`, and a `request` runs on a worker.

mod backend;
mod checker;
mod code_actions;
mod dispatch;
mod edit_command;
mod features;
mod notice;
mod parent;
mod peer;
mod publish;
mod request;
mod revision;
mod search;
mod server;
mod settings;
mod transport;
mod workspace;

pub use dispatch::serve;
