//! Programs written against the released library, which must go on compiling and running.
//!
//! It is a target of its own so that it also builds without the default features.

mod manual;
mod own_pipeline;

/// The release's examples, word for word.
#[expect(dead_code, reason = "they are only compiled, since each has a private `main`")]
mod examples {
    mod formula_basis;
    mod mesh_without_gpu;
    mod own_window;
}
