//! The examples, and the shared collections where they are present.

use std::path::PathBuf;

use boxshave_formats::Reader;

use crate::support::*;

fn folder(relative: &str) -> Option<PathBuf> {
    let path = repository().join(relative);
    if !path.is_dir() {
        println!("skipped: {relative} is absent");
    }
    path.is_dir().then_some(path)
}

#[test]
fn the_examples_load_without_warnings() {
    let Some(examples) = folder("examples/models") else { return };
    for (subfolder, least) in [("", 3), ("paper", 21), ("edge", 24)] {
        let paths = models_in(&examples.join(subfolder));
        assert!(paths.len() >= least);
        for path in paths {
            let parsed = Reader::new().read_file(&path).unwrap_or_else(|error| panic!("{error}"));
            assert!(parsed.warnings().is_empty(), "{}", parsed.warnings()[0]);
        }
    }
}

#[test]
fn the_loop_forms_are_the_shared_models() {
    let Some(shared) = folder("../shared/models/paper") else { return };
    let mut random = fastrand::Rng::with_seed(4);
    for path in models_in(&shared) {
        let example = repository().join("examples/models/paper").join(path.file_name().unwrap());
        let [long, short] = [&path, &example].map(|it| Reader::new().read_file(it).unwrap().into_model());
        assert_eq!((names(&short), domains(&short)), (names(&long), domains(&long)), "{path:?}");
        assert_eq!(short.constraints().len(), long.constraints().len(), "{path:?}");
        for (short, long) in short.constraints().iter().zip(long.constraints()) {
            assert_eq!((short.variables(), short.range()), (long.variables(), long.range()), "{path:?}");
        }
        for _ in 0..3 {
            let point: Vec<_> = long.vars().map(|_| random.f64() * 2.0 - 1.0).collect();
            for (short, long) in enclosures(&short, &point).into_iter().zip(enclosures(&long, &point)) {
                assert!(short.overlaps(long) && short.hull(long).width() < 1e-10, "{path:?}");
            }
        }
    }
}

#[test]
fn every_shared_model_loads_and_its_content_tells_its_format() {
    let Some(shared) = folder("../shared/models") else { return };
    for subfolder in ["edge", "paper", "ibex", "realpaver"] {
        for path in models_in(&shared.join(subfolder)) {
            let outcome = Reader::new().read_file(&path);
            if path.ends_with("OceanCurrent.rp") {
                let error = outcome.unwrap_err();
                assert_eq!((error.line(), error.column()), (Some(15), Some(30)), "{error}");
                continue;
            }
            let parsed = outcome.unwrap_or_else(|error| panic!("{error}"));
            assert!(!parsed.model().constraints().is_empty(), "{path:?}");
            assert!(parsed.warnings().is_empty(), "{}", parsed.warnings()[0]);
            let unnamed = Reader::new().read_bytes("-", &std::fs::read(&path).unwrap());
            assert_eq!(unnamed.unwrap().format(), parsed.format(), "{path:?}");
        }
    }
}

#[test]
fn motor2_keeps_its_unicode_minus() {
    let Some(shared) = folder("../shared/models/realpaver") else { return };
    let text = std::fs::read_to_string(shared.join("Motor2.rp")).unwrap();
    let values = |minus: &str| {
        let model = realpaver(&text.replace('−', minus));
        enclosures(&model, &vec![0.5; model.vars().len()])
    };
    assert_eq!(values("−"), values("-"));
    assert_ne!(values("−"), values(""));
}
