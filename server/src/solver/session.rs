//! One solver process, from its first words to its end. Threads do the reading and writing, so that a solver
//! that stops doing either cannot block the caller.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::lifeline::Lifeline;

const ARGUMENTS: [&str; 3] = ["-in", "-smt2", "-memory:4096"];
const LONGEST_REPLY: usize = 16 << 20;
/// Of a solver's error output, so many bytes are shown, from at most so many writes.
const LONGEST_COMPLAINT: usize = 600;
const MOST_COMPLAINTS: usize = 64;
const TEST_DEADLINE: Duration = Duration::from_secs(5);
/// Also the time that a stale query is given to finish, which is cheaper than a restart.
const POLL: Duration = Duration::from_millis(15);

/// A program that gives one answer to everything fails this.
const HANDSHAKE: &str =
    "(push 1)(declare-const p Bool)(assert p)\n(check-sat)\n(assert (not p))\n(check-sat)\n(pop 1)";
const HANDSHAKE_REPLY: [&str; 2] = ["sat", "unsat"];

pub enum Failure {
    /// Completes the sentence "The solver …".
    Misbehaved(String),
    TimedOut,
    Interrupted,
}

/// Of no use after a failure.
pub struct Session {
    name: String,
    child: Child,
    input: Sender<String>,
    output: Receiver<Vec<u8>>,
    /// The start of its error output.
    complaints: Receiver<Vec<u8>>,
    exchanges: u64,
    _lifeline: Lifeline,
}

impl Session {
    pub fn start(path: &Path, cancelled: &dyn Fn() -> bool) -> Result<Session, Failure> {
        let mut session = Session::spawn(path)
            .map_err(|error| Failure::Misbehaved(format!("cannot be started: {error}")))?;
        match session.test(cancelled) {
            Ok(()) => Ok(session),
            Err(failure) => Err(session.in_its_own_words(failure, Some("does not answer"))),
        }
    }

    /// Adds what the solver wrote to its error output, if anything. `silence` words a timeout.
    fn in_its_own_words(&mut self, failure: Failure, silence: Option<&str>) -> Failure {
        let how = match (&failure, silence) {
            (Failure::Misbehaved(how), _) => how.as_str(),
            (Failure::TimedOut, Some(how)) => how,
            _ => return failure,
        };
        let chunks = std::iter::from_fn(|| self.complaints.recv_timeout(POLL * 4).ok()).take(MOST_COMPLAINTS);
        let bytes: Vec<u8> = chunks.flatten().take(LONGEST_COMPLAINT).collect();
        let words: Vec<String> = String::from_utf8_lossy(&bytes)
            .split_whitespace()
            .map(|word| word.replace(char::is_control, ""))
            .collect();
        if words.is_empty() {
            failure
        } else {
            Failure::Misbehaved(format!("{how}, and said: \"{}\"", words.join(" ")))
        }
    }

    /// Asks two questions whose answers are known.
    pub fn test(&mut self, cancelled: &dyn Fn() -> bool) -> Result<(), Failure> {
        let wrong = |reply: &str| {
            Failure::Misbehaved(format!("answers a test wrongly, with `{}` for `sat unsat`", excerpt(reply)))
        };
        let marker = self.send(HANDSHAKE);
        // Judging each line as it comes saves waiting for a marker that another program would never print.
        let reply = self.receive(&marker, TEST_DEADLINE, cancelled, |so_far| {
            let so_far = String::from_utf8_lossy(so_far);
            let lines = so_far.rsplit_once('\n').map_or("", |(complete, _)| complete);
            let is_right = lines.split_whitespace().zip(HANDSHAKE_REPLY).all(|(word, right)| word == right);
            if is_right && so_far.len() < 1024 { Ok(()) } else { Err(wrong(&so_far)) }
        })?;
        if reply.split_whitespace().eq(HANDSHAKE_REPLY) { Ok(()) } else { Err(wrong(&reply)) }
    }

    fn spawn(path: &Path) -> io::Result<Session> {
        let mut command = Command::new(path);
        command.args(ARGUMENTS).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let lifeline = Lifeline::attach(&mut command);
        let mut child = command.spawn()?;
        let (mut stdin, mut stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let (input, to_write) = mpsc::channel::<String>();
        let (was_read, output) = mpsc::sync_channel(16);
        let name = path.to_string_lossy().into_owned();
        let mut stderr = child.stderr.take().expect("it is piped");
        let (complained, complaints) = mpsc::sync_channel(MOST_COMPLAINTS);
        let session = Session { name, child, input, output, complaints, exchanges: 0, _lifeline: lifeline };
        thread::Builder::new().spawn(move || {
            let mut buffer = [0; LONGEST_COMPLAINT];
            while let Ok(length @ 1..) = stderr.read(&mut buffer) {
                // The first words say the most. The rest is read so that the solver is not held up.
                let _ = complained.try_send(buffer[..length].to_vec());
            }
        })?;
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(length @ 1..) = stdout.read(&mut buffer)
                && was_read.send(buffer[..length].to_vec()).is_ok()
            {}
        })?;
        Ok(session)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    pub fn exchange(
        &mut self,
        commands: &str,
        deadline: Duration,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<String, Failure> {
        let marker = self.send(commands);
        let reply = self.receive(&marker, deadline, cancelled, |so_far| match so_far.len() {
            0..=LONGEST_REPLY => Ok(()),
            _ => Err(Failure::Misbehaved("prints without end".to_owned())),
        });
        reply.map_err(|failure| self.in_its_own_words(failure, None))
    }

    /// Returns the line that will end the reply.
    fn send(&mut self, commands: &str) -> String {
        self.exchanges += 1;
        let marker = format!("liffig-end-{}", self.exchanges);
        // If the solver has gone, reading will say so.
        let _ = self.input.send(format!("{commands}\n(echo \"{marker}\")\n"));
        marker
    }

    fn receive(
        &mut self,
        marker: &str,
        deadline: Duration,
        cancelled: &dyn Fn() -> bool,
        judge: impl Fn(&[u8]) -> Result<(), Failure>,
    ) -> Result<String, Failure> {
        let started = Instant::now();
        let mut reply = Vec::new();
        loop {
            match self.output.recv_timeout(POLL) {
                Ok(chunk) => reply.extend(chunk),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(self.death()),
            }
            if let Some(reply) = before_marker(&reply, marker) {
                return Ok(String::from_utf8_lossy(reply).into_owned());
            }
            judge(&reply)?;
            if started.elapsed() >= POLL && cancelled() {
                return Err(Failure::Interrupted);
            }
            if started.elapsed() >= deadline {
                return Err(Failure::TimedOut);
            }
        }
    }

    fn death(&mut self) -> Failure {
        // The pipe closes a moment before the status can be had.
        thread::sleep(POLL);
        Failure::Misbehaved(match self.child.try_wait() {
            Ok(Some(status)) => format!("ended without answering ({status})"),
            _ => "closed its output without answering".to_owned(),
        })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// SMT-LIB has `echo` keep the quotes, and Z3 drops them.
fn before_marker<'a>(reply: &'a [u8], marker: &str) -> Option<&'a [u8]> {
    let line = reply.strip_suffix(b"\n")?.trim_ascii_end();
    match line.strip_suffix(b"\"") {
        Some(quoted) => quoted.strip_suffix(marker.as_bytes())?.strip_suffix(b"\""),
        None => line.strip_suffix(marker.as_bytes()),
    }
}

/// The start of what a solver printed, fit for a message.
pub fn excerpt(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().take(40).collect();
    words.join(" ").chars().filter(|c| !c.is_control()).take(80).collect()
}
