//! Ties the solver's life to ours.
//!
//! On Unix the solver joins the process group of a shell that waits for the end of a pipe which only we hold,
//! and then kills the group. That works when we are killed, from whichever thread the solver was started, and
//! for the children of a wrapper script. Elsewhere an orphaned solver ends with its input, after the query in
//! hand, which has a resource limit.

use std::process::{Child, Command};

pub struct Lifeline(Option<Child>);

impl Lifeline {
    #[cfg(unix)]
    pub fn attach(solver: &mut Command) -> Lifeline {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read -r line; kill -s KILL 0"]).env_clear().process_group(0);
        let watcher = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok();
        if let Some(group) = watcher.as_ref().and_then(|watcher| i32::try_from(watcher.id()).ok()) {
            solver.process_group(group);
        }
        Lifeline(watcher)
    }

    #[cfg(not(unix))]
    pub fn attach(_solver: &mut Command) -> Lifeline {
        Lifeline(None)
    }
}

impl Drop for Lifeline {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        if let Some(watcher) = &mut self.0 {
            let _ = watcher.wait();
        }
    }
}
