//! Curved B-reps, bounded surfaces, and the sweeps that follow a surface or a cant, against closed forms.

mod draw;
mod elementary;
mod exact;
mod flaws;
mod freeform;
mod sheets;
mod sweeps;
