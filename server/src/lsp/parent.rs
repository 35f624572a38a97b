//! The process that started the server. If it dies while another holds our input open, no `exit` will ever come.

use std::time::Duration;

use tokio::time::{Interval, interval};

pub struct ParentWatch(Interval);

impl ParentWatch {
    pub fn new() -> ParentWatch {
        ParentWatch(interval(Duration::from_millis(500)))
    }

    /// Waits until the process has ended; for ever if there is none.
    pub async fn ended(&mut self, process_id: Option<i32>) {
        let Some(process_id) = process_id else { return std::future::pending().await };
        loop {
            self.0.tick().await;
            if !is_alive(process_id) {
                return;
            }
        }
    }
}

#[cfg(unix)]
fn is_alive(process_id: i32) -> bool {
    // SAFETY: signal 0 is not sent; it only asks whether the process exists.
    let is_refused = unsafe { libc::kill(process_id, 0) } != 0;
    let is_gone = is_refused && std::io::Error::last_os_error().raw_os_error() == Some(libc::ESRCH);
    !is_gone && !is_zombie(process_id)
}

/// It has ended, but nobody has waited for it yet.
#[cfg(unix)]
fn is_zombie(process_id: i32) -> bool {
    let stat = std::fs::read_to_string(format!("/proc/{process_id}/stat")).unwrap_or_default();
    stat.rsplit_once(") ").is_some_and(|(_, fields)| fields.starts_with('Z'))
}

#[cfg(not(unix))]
fn is_alive(_process_id: i32) -> bool {
    true
}
