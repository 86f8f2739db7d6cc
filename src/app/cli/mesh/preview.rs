//! The picture that `--preview` puts beside a mesh.

use crate::base::error::Error;
use crate::engine::{Engine, Plan};

/// The default picture of a plan's model, as a PNG.
#[cfg(feature = "render")]
pub(super) fn draw(engine: &Engine, plan: &Plan) -> Result<Vec<u8>, Error> {
    // The model is not read again, but it is planned to suit the pixels: a mesh to the millimetre would take far
    // longer to draw.
    let view = crate::output::picture::View::default();
    engine.draw(&plan.model.plan_for_picture(&plan.options, None, &view)?, &view)
}

#[cfg(not(feature = "render"))]
pub(super) fn draw(_: &Engine, _: &Plan) -> Result<Vec<u8>, Error> {
    Err(Error::Usage("this build draws no pictures: build it with the Cargo feature `render`".to_owned()))
}
