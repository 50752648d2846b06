//! A string of modules, each a symbol with its arguments.

#[derive(Clone, Copy, Debug)]
pub struct Module {
    /// An index into the grammar's symbols.
    pub symbol: u32,
    /// The index at which the module's arguments end. They start where those of the module before it end.
    end: u32,
}

#[derive(Debug, Default)]
pub struct Modules {
    pub list: Vec<Module>,
    pub numbers: Vec<f64>,
    /// Whether a rewrite has left the string as it was.
    pub is_final: bool,
}

impl Modules {
    #[inline]
    pub fn arguments(&self, index: usize) -> &[f64] {
        let start = index.checked_sub(1).map_or(0, |before| self.list[before].end);
        &self.numbers[start as usize..self.list[index].end as usize]
    }

    #[inline]
    pub fn end(&mut self, symbol: u32) {
        self.list.push(Module { symbol, end: self.numbers.len() as u32 });
    }

    #[inline]
    pub fn copy(&mut self, from: &Self, index: usize) {
        self.numbers.extend(from.arguments(index));
        self.end(from.list[index].symbol);
    }

    pub fn truncate(&mut self, count: usize) {
        self.list.truncate(count);
        self.numbers.truncate(self.list.last().map_or(0, |last| last.end as usize));
    }
}
