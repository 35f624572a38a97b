//! Writing to the terminal. Colour follows `NO_COLOR`, and a reader that has gone away is no error.

use std::io::{self, ErrorKind, Write};

use clap::builder::styling::AnsiColor;

use super::Exit;

/// To standard output, byte for byte.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), String> {
    write(io::stdout().lock(), bytes.as_ref())
}

/// To standard output, with its colours if that is a terminal which wants them.
pub fn print_styled(text: &str) -> Result<(), String> {
    write(anstream::stdout().lock(), text.as_bytes())
}

/// To standard error, with its colours if that is a terminal which wants them.
pub fn remark(text: &str) {
    let _ = write(anstream::stderr().lock(), text.as_bytes());
}

/// Reports bad usage, or a file that cannot be read or written.
pub fn trouble(message: &str) -> Exit {
    remark(&format!("{}: {}\n", paint(AnsiColor::BrightRed, "error"), printable(message)));
    Exit::Trouble
}

pub fn paint(colour: AnsiColor, text: &str) -> String {
    let style = colour.on_default().bold();
    format!("{style}{text}{style:#}")
}

/// Keeps file names and program text from acting as terminal commands.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// `1 error`, `2 errors`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn write(mut stream: impl Write, bytes: &[u8]) -> Result<(), String> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
