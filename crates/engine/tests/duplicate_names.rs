//! A clash spoils the registry of the whole process, so it has a binary to itself.

use boxshave_engine::{Strategy, plugins};

macro_rules! plugin_named_twin {
    ($module:ident) => {
        mod $module {
            boxshave_engine::register_contractor! {
                /// Runs its inner strategy.
                name: twin,
                options: Twin {},
                around: |_, inner, context| context.build(inner),
            }
        }
    };
}

plugin_named_twin!(first);
plugin_named_twin!(second);

#[test]
fn two_plugins_with_one_name_are_an_error_that_names_both() {
    let expected = "two contractors are named `twin`: \
                    one in `duplicate_names::first::Twin` and one in `duplicate_names::second::Twin`";
    assert_eq!(plugins().unwrap_err().to_string(), expected);
    assert_eq!("twin".parse::<Strategy>().unwrap_err().message(), expected);
}
