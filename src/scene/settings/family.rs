//! What the rest of the program asks of a family's table.

/// The key at fault, and the cause.
pub type Outcome = Result<(), (String, String)>;

pub fn require(holds: bool, key: &str, cause: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err((key.to_owned(), cause())) }
}

pub trait FamilyTable {
    /// The key that says how far the figure goes, and its value.
    fn depth(&self) -> (&'static str, u32);

    fn editor_hint(&self) -> &'static str;

    /// Whether it can bear leaves, and stand in a forest.
    fn is_plant(&self) -> bool {
        false
    }

    fn has_volume(&self) -> bool {
        false
    }

    /// The age in years at which growth ends, for a plant that grows by age. Others swell as a whole.
    fn final_age(&self) -> Option<f64> {
        None
    }

    /// Whether its plan depends on the seed. Others meet the seed only when they are posed.
    fn is_seeded(&self) -> bool {
        false
    }

    /// The checks that involve more than one of its keys.
    fn check(&self) -> Outcome {
        Ok(())
    }
}
