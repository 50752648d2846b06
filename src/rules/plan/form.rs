//! The parameters by which limbs depart from plain geometry, in the plane and in space: jitter, crooks, tropism and
//! pruning.

/// How limbs depart from plain geometry. Angles are radians.
#[derive(Clone, Debug, Default)]
pub struct Form {
    /// The length under which a limb is left out, in scene units.
    pub min_length: f64,
    pub whole_lengths: bool,
    /// Whether a dive can go through the crown. If so, the twigs that a zoom adds are sparser than the tree's own, and
    /// the limbs that it leaves behind thin away.
    pub opens_to_zoom: bool,
    pub crook: f32,
    pub angle_jitter: f32,
    pub length_jitter: f32,
    pub absence: f64,
    pub pull: f32,
    pub droop: f32,
    /// Whether limbs have round ends and blend from their parent's colour to their own.
    pub is_round: bool,
}

impl Form {
    pub const PLAIN: Self = Self {
        min_length: 0.0,
        whole_lengths: false,
        opens_to_zoom: false,
        crook: 0.0,
        angle_jitter: 0.0,
        length_jitter: 0.0,
        absence: 0.0,
        pull: 0.0,
        droop: 0.0,
        is_round: false,
    };
}
