//! Reads a grammar's text a character at a time, without its spaces and with its columns.

/// What is wrong, and at which character of a text. The first is column 1.
#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxError {
    pub column: usize,
    pub cause: String,
}

#[derive(Clone)]
pub struct Reader {
    chars: Vec<(usize, char)>,
    pub position: usize,
    end: usize,
}

/// What arrives when a rule is copied from a typeset page.
pub fn plain(symbol: char) -> char {
    match symbol {
        '−' | '–' => '-',
        '∗' | '×' | '·' => '*',
        '∧' => '^',
        '’' | '′' => '\'',
        other => other,
    }
}

impl Reader {
    /// `text` starts after so many `columns`.
    pub fn new(text: &str, columns: usize) -> Self {
        let chars =
            (columns + 1..).zip(text.chars().map(plain)).filter(|(_, symbol)| !symbol.is_whitespace());
        Self { chars: chars.collect(), position: 0, end: columns + text.trim_end().chars().count() + 1 }
    }

    pub fn peek(&self) -> Option<char> {
        self.chars.get(self.position).map(|(_, symbol)| *symbol)
    }

    pub fn column(&self) -> usize {
        self.chars.get(self.position).map_or(self.end, |(column, _)| *column)
    }

    pub fn take(&mut self) -> Option<char> {
        self.peek().inspect(|_| self.position += 1)
    }

    pub fn starts_with(&self, word: &str) -> bool {
        let mut rest = self.chars[self.position..].iter();
        word.chars().all(|wanted| rest.next().is_some_and(|(_, symbol)| *symbol == wanted))
    }

    /// Passes over `word`, if it comes next.
    pub fn eat(&mut self, word: &str) -> bool {
        let is_next = self.starts_with(word);
        self.position += if is_next { word.chars().count() } else { 0 };
        is_next
    }

    pub fn take_while(&mut self, holds: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.peek().filter(|symbol| holds(*symbol)).and_then(|_| self.take())).collect()
    }

    /// Empty if none comes next.
    pub fn name(&mut self) -> String {
        if self.peek().is_some_and(char::is_numeric) { String::new() } else { self.take_while(is_in_name) }
    }

    pub fn syntax_error<T>(&self, cause: impl Into<String>) -> Result<T, SyntaxError> {
        SyntaxError::at(self.column(), cause)
    }

    /// Passes over the `)` that closes the `(` at column `opened`.
    pub fn close(&mut self, opened: usize) -> Result<(), SyntaxError> {
        let closed = self.chars[self.position..].iter().take_while(|(_, symbol)| !"([]".contains(*symbol));
        match self.peek() {
            Some(')') => self.position += 1,
            Some('°') => return self.syntax_error("angles are in degrees already: leave out the °"),
            Some(symbol) if closed.into_iter().any(|(_, symbol)| *symbol == ')') => {
                return self.syntax_error(format!("an operator or ) is expected here, not {symbol}"));
            }
            _ => return SyntaxError::at(opened, "this ( is never closed"),
        }
        Ok(())
    }
}

impl SyntaxError {
    pub fn at<T>(column: usize, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self { column, cause: cause.into() })
    }
}

fn is_in_name(symbol: char) -> bool {
    symbol.is_alphanumeric() || symbol == '_'
}

/// Whether an expression could use it.
pub fn is_name(word: &str) -> bool {
    word.chars().all(is_in_name) && word.chars().next().is_some_and(|first| !first.is_numeric())
}
