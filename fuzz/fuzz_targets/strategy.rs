#![no_main]

use boxshave_engine::Strategy;

// Naming a plugin links it, which registers it.
use boxshave_acid as _;
use boxshave_auto as _;
use boxshave_bc3revise as _;
use boxshave_hc4 as _;
use boxshave_linear as _;
use boxshave_newton as _;
use boxshave_sbc as _;
use boxshave_vsbc as _;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<Strategy>() {
        Ok(strategy) => {
            let printed = strategy.to_string();
            let again: Strategy = printed.parse().expect("a strategy reads back as it prints");
            assert_eq!(again.to_string(), printed);
        }
        Err(error) => assert!(error.to_string().contains(error.message())),
    }
});
