//! Slow comparisons with outside programs. `scripts/test-outside` runs them, and `scripts/test` runs all the rest.

mod light;
mod models;
mod plots;
mod svg;
