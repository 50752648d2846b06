//! The one error type. Its text is written for the person who gave the input.

use std::fmt;
use std::path::Path;

/// Why a scene could not be read, drawn or written.
///
/// The message names the file, the place and the cause, where they are known.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Failure,
    /// The command line itself is wrong, whatever the files hold.
    Usage,
    /// Whoever read the output has had enough, which is no fault.
    ClosedPipe,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), kind: Kind::Failure }
    }

    pub(crate) fn stdout(cause: &std::io::Error) -> Self {
        let kind =
            if cause.kind() == std::io::ErrorKind::BrokenPipe { Kind::ClosedPipe } else { Kind::Failure };
        Self { message: format!("cannot write to standard output: {cause}"), kind }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { message: message.into(), kind: Kind::Usage }
    }

    pub(crate) fn file(doing: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {doing} {}: {cause}", path.display()))
    }

    pub(crate) fn at_line(file: &str, line: usize, cause: impl fmt::Display) -> Self {
        Self::new(format!("{file}, line {line}: {cause}"))
    }

    /// Puts the place in front of the cause.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A message, to stderr or to a browser's console.
pub(crate) fn say(text: &str) {
    crate::platform::print_error(text);
}

/// ` Did you mean "x"?` for the candidate nearest to `word`, or nothing if none is near.
pub(crate) fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let word = excerpt(word).to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate))
        .filter(|(likeness, candidate)| *likeness > 0.78 || strsim::osa_distance(&word, candidate) == 1)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or_else(String::new, |(_, best)| format!(" Did you mean \"{best}\"?"))
}

/// The start of a user's text, short and safe enough to quote on a terminal.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(LONGEST).collect();
    if chars.next().is_some() { start + "…" } else { start }
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// As in "a, b and c".
pub fn listed(words: &[impl AsRef<str>]) -> String {
    const MOST: usize = 8;
    let mut words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    if words.len() > MOST {
        words.splice(MOST - 1.., ["more"]);
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}
