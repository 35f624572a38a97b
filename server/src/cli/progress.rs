//! Says on standard error what a long run is working on. A short run prints nothing.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::cli::output::printable;

const IN_TERMINAL: Duration = Duration::from_millis(500);
const IN_LOG: Duration = Duration::from_secs(10);
/// Back to the start of the line, and erase it.
const ERASE: &str = "\r\x1b[K";

enum Event {
    Began(String),
    Ended(String),
    Trying(String),
    AllDone,
}

pub struct Progress {
    events: Sender<Event>,
    reporter: Option<JoinHandle<()>>,
}

/// The file counts as done when this is dropped.
pub struct Working<'a>(&'a Progress, String);

impl Progress {
    pub fn start(files: usize) -> Progress {
        let (events, received) = mpsc::channel();
        Progress { events, reporter: thread::Builder::new().spawn(move || report(&received, files)).ok() }
    }

    pub fn of_search() -> Progress {
        Progress::start(1)
    }

    /// Says what a search is trying.
    pub fn now(&self, doing: &str) {
        let _ = self.events.send(Event::Trying(doing.to_owned()));
    }

    pub fn working_on(&self, name: String) -> Working<'_> {
        let _ = self.events.send(Event::Began(name.clone()));
        Working(self, name)
    }
}

impl Drop for Working<'_> {
    fn drop(&mut self) {
        let _ = self.0.events.send(Event::Ended(std::mem::take(&mut self.1)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let _ = self.events.send(Event::AllDone);
        let _ = self.reporter.take().map(JoinHandle::join);
    }
}

fn report(events: &Receiver<Event>, files: usize) {
    let is_terminal =
        io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let (interval, before, after) = if is_terminal { (IN_TERMINAL, ERASE, "") } else { (IN_LOG, "", "\n") };
    let started = Instant::now();
    let (mut due, mut has_spoken) = (started + interval, false);
    let (mut in_hand, mut done, mut trying) = (Vec::new(), 0, None);
    loop {
        match events.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(Event::Began(name)) => in_hand.push(name),
            Ok(Event::Ended(name)) => {
                in_hand.retain(|other| *other != name);
                done += 1;
            }
            Ok(Event::Trying(doing)) => trying = Some(doing),
            Ok(Event::AllDone) | Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                due = Instant::now() + interval;
                let seconds = started.elapsed().as_secs();
                // Both are cut short, so that the line does not wrap.
                let line = match (&trying, in_hand.first()) {
                    (Some(doing), _) => format!("{doing:.68} ({seconds} s)"),
                    (None, Some(name)) => {
                        let name =
                            name.char_indices().nth_back(40).map_or(&**name, |(start, _)| &name[start..]);
                        format!("Proving {name} ({done} of {files} done, {seconds} s)")
                    }
                    (None, None) => continue,
                };
                let _ = write!(io::stderr(), "{before}{}{after}", printable(&line));
                has_spoken = true;
            }
        }
    }
    if has_spoken {
        let _ = write!(io::stderr(), "{before}");
    }
}
