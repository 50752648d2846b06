//! The pointer's tools, with their names and instructions.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Pull,
    Prune,
    Plant,
    Wall,
}

impl Tool {
    pub const ALL: [Self; 4] = [Self::Pull, Self::Prune, Self::Plant, Self::Wall];

    pub fn name(self) -> &'static str {
        ["Pull", "Prune", "Plant", "Wall"][self as usize]
    }

    /// The tool after this one, or with a negative `direction` the one before it. The list wraps around.
    pub fn next(self, direction: i8) -> Self {
        let index = (self as usize + Self::ALL.len()).saturating_add_signed(direction.into());
        Self::ALL[index % Self::ALL.len()]
    }

    pub fn help(self, is_touch: bool) -> String {
        let press = if is_touch { "tap" } else { "click" };
        let (pointer, keys) = match self {
            Self::Pull => ("drag a limb, and let go".into(), "W chooses one, and Enter pulls it"),
            Self::Prune => (
                format!("{press} a limb, or drag across the tree"),
                "W chooses a limb, Enter cuts it, and Shift+Enter cuts off all above",
            ),
            Self::Plant => (format!("{press} the ground"), "W chooses a place, and Enter plants"),
            Self::Wall => (
                format!("{press} or drag on the ground, or drag a wall"),
                "W chooses a place, and Enter builds",
            ),
        };
        let name = self.name();
        if is_touch { format!("{name}: {pointer}") } else { format!("{name}: {pointer}. {keys}") }
    }
}
