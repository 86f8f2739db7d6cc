//! The meshes themselves, against closed forms and an evaluator that shares no code with the library.

mod samples;
