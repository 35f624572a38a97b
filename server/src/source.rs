//! The one place where files become text, and text is written back as it was found.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reading stops here. The parser's own limit is lower.
const MOST_BYTES: u64 = 64 << 20;

pub struct Source {
    /// `-` for standard input.
    pub path: PathBuf,
    /// Without a byte-order mark, and with the line ends that were found.
    pub text: String,
    encoding: &'static Encoding,
    has_mark: bool,
}

#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    Folder,
    Binary,
    Malformed(&'static str),
    Utf32,
    TooLarge,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Io(error) => write!(f, "{error}"),
            ReadError::Folder => f.write_str("it is a folder, not a file"),
            ReadError::Binary => f.write_str("it has NUL or other control bytes, so it is binary, not text"),
            ReadError::Malformed(encoding) => {
                write!(f, "it is damaged {encoding} text; save it again as UTF-8")
            }
            ReadError::Utf32 => f.write_str("it is UTF-32 text; save it as UTF-8"),
            ReadError::TooLarge => write!(f, "the file is larger than {} MB", MOST_BYTES >> 20),
        }
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// How reports name the file.
pub fn display_name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Source, ReadError> {
        let reader: Box<dyn Read> = if is_stdin(path) {
            Box::new(io::stdin())
        } else if path.is_dir() {
            return Err(ReadError::Folder);
        } else {
            Box::new(File::open(path).map_err(ReadError::Io)?)
        };
        let mut bytes = Vec::new();
        reader.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(ReadError::Io)?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(ReadError::TooLarge);
        }
        Source::decode(path, &bytes)
    }

    fn decode(path: &Path, bytes: &[u8]) -> Result<Source, ReadError> {
        if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
            return Err(ReadError::Utf32);
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        let text =
            text.ok_or(if mark > 0 { ReadError::Malformed(encoding.name()) } else { ReadError::Binary })?;
        if looks_binary(&text) {
            return Err(ReadError::Binary);
        }
        Ok(Source { path: path.to_owned(), text: text.into_owned(), encoding, has_mark: mark > 0 })
    }

    pub fn name(&self) -> String {
        display_name(&self.path)
    }

    /// Any bytes can be read as Windows-1252, so that is a guess. Gives the first character that depends on it.
    pub fn first_guessed_offset(&self) -> Option<usize> {
        self.text.find(|c: char| !c.is_ascii()).filter(|_| self.encoding == WINDOWS_1252)
    }

    /// `text` in the encoding that this file has.
    pub fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        if self.encoding == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        match self.encoding.encode(&text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(io::Error::other(format!("the new text does not fit {}", self.encoding.name()))),
        }
    }

    /// Replaces the file in one step. A link stays a link, and the permissions stay as they are.
    pub fn write(&self, text: &str) -> io::Result<()> {
        let path = fs::canonicalize(&self.path)?;
        let metadata = fs::metadata(&path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        file.write_all(&self.encode(text)?)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser may give a file away; anyone else's edit makes it theirs, as in an editor.
            let _ = fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        file.as_file().set_permissions(metadata.permissions())?;
        file.as_file().sync_all()?;
        file.persist(&path).map(drop).map_err(|error| error.error)
    }
}

/// A program is mostly ASCII, so in UTF-16 many of its high bytes are zero, and hardly any of its low bytes.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let is_high = |high: usize, low: usize| high * 8 > bytes.len() && high > low * 4;
    match (zeros(0), zeros(1)) {
        (even, odd) if is_high(odd, even) => UTF_16LE,
        (even, odd) if is_high(even, odd) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// A stray control character is for the parser to point at; a NUL or a crowd of them is not text.
fn looks_binary(text: &str) -> bool {
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    text.contains('\0') || (controls > 2 && controls * 20 > text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_is_read_and_written_back_unchanged() {
        for bytes in [
            &b"S: caf\xC3\xA9\r"[..],
            b"\xEF\xBB\xBFS: caf\xC3\xA9\r",
            b"S: caf\xE9\r",
            b"\xFF\xFES\0:\0 \0c\0a\0f\0\xE9\0\r\0",
            b"S\0:\0 \0c\0a\0f\0\xE9\0\r\0",
            b"\xFE\xFF\0S\0:\0 \0c\0a\0f\0\xE9\0\r",
            b"\0S\0:\0 \0c\0a\0f\0\xE9\0\r",
        ] {
            let source = Source::decode(Path::new("p"), bytes).unwrap();
            assert_eq!(source.text, "S: café\r");
            assert_eq!(source.encode(&source.text).unwrap(), bytes);
        }
    }

    #[test]
    fn what_is_not_text_is_named() {
        let error = |bytes| Source::decode(Path::new("p"), bytes).err().unwrap().to_string();
        assert!(error(b"\x7FELF\x02\x01\x01\0\0\0\0\0").contains("binary"));
        assert!(error(b"\xFF\xFES\0:").contains("damaged UTF-16LE"));
        assert!(error(b"\xFF\xFE\0\0S\0\0\0").contains("UTF-32"));
    }
}
