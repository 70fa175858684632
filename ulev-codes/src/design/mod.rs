//! Auditing a list of codes, and adding to it.

mod collisions;
mod coverage;
mod draw;
mod generator;
mod samples;
mod taken;

pub use collisions::{Collision, collisions};
pub use coverage::Coverage;
pub use generator::Generator;
pub use samples::{Sample, SampleCollision, sample_collisions};
