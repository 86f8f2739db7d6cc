//! The meshes themselves, against closed forms and an evaluator that shares no code with the library.
//!
//! Each model runs on both back ends. A test leaves the last model that it meshed in target/tmp/geometry.

mod alignments;
mod breps;
mod closed_forms;
mod correspondence;
mod cuts;
mod design;
mod directrices;
mod faces;
mod far;
mod frames;
mod guides;
mod habits;
mod mitres;
mod normals;
mod oracle;
mod placements;
mod profiles;
mod properties;
mod samples;
mod solids;
mod spines;
mod surfaces;
mod tangles;
