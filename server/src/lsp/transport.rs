//! Messages on standard input and output. The framing is our own because the library's stops at the first bad
//! message.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

const LONGEST_MESSAGE: u64 = 512 << 20;
const LONGEST_HEADER: u64 = 1 << 20;

/// Each message as JSON, or why it is none. Ends with the input.
pub fn incoming() -> io::Result<UnboundedReceiver<Result<Value, String>>> {
    let (sender, receiver) = unbounded_channel();
    thread::Builder::new().name("input".to_owned()).spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_frame(&mut input)
            && sender.send(body.and_then(|body| parse(&body))).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// Whatever comes before a `Content-Length` is skipped, which finds the next message after a broken one.
fn read_frame(input: &mut impl BufRead) -> Option<Result<Vec<u8>, String>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, value)), _) => match value.trim().parse() {
                Ok(value @ 0..=LONGEST_MESSAGE) => length = Some(value),
                _ => return Some(Err(format!("Content-Length must be a number up to {LONGEST_MESSAGE}"))),
            },
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|read| *read as u64 == length)?;
    Some(Ok(body))
}

/// Text that is not Unicode becomes U+FFFD: dropping the edit would leave the document out of step.
fn parse(body: &[u8]) -> Result<Value, String> {
    serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))))
        .map_err(|error| format!("The message is not JSON: {error}"))
}

fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut repaired, mut rest) = (String::new(), json);
    while let Some(escape) = rest.find('\\') {
        repaired += &rest[..escape];
        rest = &rest[escape..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, false),
            (Some(0xD800..=0xDFFF), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        repaired += if is_lone { "\u{fffd}" } else { &rest[..length] };
        rest = &rest[length..];
    }
    repaired + rest
}

enum Item {
    Message(Vec<u8>),
    Flush(mpsc::Sender<()>),
}

/// Messages leave in the order in which they are sent, from whichever thread. Sending never waits.
#[derive(Clone)]
pub struct Outgoing(mpsc::Sender<Item>);

impl Outgoing {
    pub fn start(mut output: impl Write + Send + 'static) -> io::Result<Outgoing> {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().name("output".to_owned()).spawn(move || {
            receiver.iter().try_for_each(|item| match item {
                Item::Message(frame) => output.write_all(&frame).and_then(|()| output.flush()),
                Item::Flush(done) => done.send(()).or(Ok(())),
            })
        })?;
        Ok(Outgoing(sender))
    }

    pub fn send(&self, message: &impl Serialize) {
        let body = serde_json::to_string(message).expect("messages have only strings as keys");
        let _ =
            self.0.send(Item::Message(format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes()));
    }

    pub fn notify(&self, method: &'static str, params: &impl Serialize) {
        #[derive(Serialize)]
        struct Notification<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }
        self.send(&Notification { jsonrpc: "2.0", method, params });
    }

    pub fn warn(&self, message: &str) {
        self.notify("window/logMessage", &json!({"type": 2, "message": message}));
    }

    /// Waits until all is written, unless the client has stopped reading.
    pub fn flush(&self) {
        let (done, written) = mpsc::channel();
        let _ = self.0.send(Item::Flush(done));
        let _ = written.recv_timeout(Duration::from_secs(2));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let parsed = parse(br#""\ud835 \ud835\udc65 \\ud835 \udc65\n""#).unwrap();
        assert_eq!(parsed, "\u{fffd} 𝑥 \\ud835 \u{fffd}\n");
    }
}
