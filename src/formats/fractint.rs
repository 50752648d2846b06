//! The `name { ... }` entries of Fractint's `.ifs` and `.l` files.

/// A line, and what is wrong there.
pub type Fault = (usize, String);

#[derive(Clone, Debug)]
pub struct Block {
    pub name: String,
    /// The line of the `{`.
    pub line: usize,
    /// What stands between the name and the `{`.
    pub tag: String,
    /// From the `{` to the `}`, without comments.
    body: String,
    is_closed: bool,
}

impl Block {
    /// Each line with its number. The first is the rest of the header's line.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (self.line..).zip(self.body.split('\n').map(str::trim))
    }

    pub fn check_closed(&self) -> Result<(), Fault> {
        if self.is_closed { Ok(()) } else { Err((self.line, "this { is never closed".into())) }
    }
}

pub fn blocks(text: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut open: Option<Block> = None;
    let mut previous = "";
    for (line, full) in (1..).zip(text.lines()) {
        let mut rest = full.split(';').next().unwrap_or("");
        let whole = rest;
        loop {
            let end = rest.find(['{', '}']);
            let (before, after) = rest.split_at(end.unwrap_or(rest.len()));
            match (&mut open, after.chars().next()) {
                // A brace in the prose after a header starts nothing.
                (Some(block), Some('{')) if block.line == line => block.body.push_str(before),
                (_, Some('{')) => {
                    let is_alone = before.trim().is_empty() && rest.len() == whole.len() && open.is_none();
                    let is_name =
                        previous.split('(').next().is_some_and(|name| name.split_whitespace().count() == 1);
                    let header =
                        if is_alone && is_name && !previous.contains('}') { previous } else { before }.trim();
                    let (name, tag) = header.split_at(
                        header.find(|c: char| c.is_whitespace() || "([".contains(c)).unwrap_or(header.len()),
                    );
                    let block = Block {
                        name: name.into(),
                        line,
                        tag: tag.into(),
                        body: String::new(),
                        is_closed: false,
                    };
                    blocks.extend(open.replace(block));
                }
                (Some(block), Some(_)) => {
                    block.body.push_str(before);
                    block.is_closed = true;
                    blocks.extend(open.take());
                }
                (Some(block), None) => block.body.extend([before, "\n"]),
                (None, _) => {}
            }
            let Some(next) = after.get(1..) else { break };
            rest = next;
        }
        previous = whole;
    }
    blocks.extend(open);
    blocks.retain(|block| !block.name.is_empty() && !block.name.eq_ignore_ascii_case("comment"));
    blocks
}

/// A name that Fractint reads back as one word.
pub fn entry_name(name: &str) -> String {
    let name: String =
        name.chars().map(|c| if c.is_ascii_graphic() && !"([;{}".contains(c) { c } else { '_' }).collect();
    if name.is_empty() || name.eq_ignore_ascii_case("comment") { name + "_" } else { name }
}
