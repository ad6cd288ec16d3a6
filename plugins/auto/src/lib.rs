//! The default strategy.

use boxshave_engine::register_contractor;

register_contractor! {
    /// Chooses contractors by looking at the model.
    name: auto,
    options: Auto {},
    whole_model: |_, context| context.build(&boxshave_hc4::hc4().then(boxshave_newton::newton())),
}
