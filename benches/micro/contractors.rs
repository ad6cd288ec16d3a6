//! One propagation of a model's initial box by each contractor, without search or set-up.

use std::path::Path;

use boxshave::formats::Reader;
use boxshave::prelude::*;
use criterion::Criterion;

const MODELS: [&str; 3] = ["bb-100", "dbvf-10", "mat"];
const STRATEGIES: [&str; 8] = [
    "bc3revise(arith=scalar)",
    "bc3revise",
    "sbc(arith=scalar)",
    "sbc",
    "vsbc(arith=hybrid)",
    "vsbc",
    "vsbc(slice=0.05)",
    "hc4",
];

pub fn benchmark(criterion: &mut Criterion) {
    for name in MODELS {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../examples/models/paper/{name}.bch"));
        let model = Reader::new().read_file(path).expect("a bundled model").into_model();
        let mut group = criterion.benchmark_group(format!("contractors/{name}"));
        for text in STRATEGIES {
            let strategy: Strategy = text.parse().expect("a built-in strategy");
            let mut propagator = Propagator::new(&model, &strategy).expect("it suits any model");
            group.bench_function(text, |bencher| {
                bencher.iter(|| {
                    propagator.reset();
                    propagator.propagate().is_ok()
                });
            });
        }
    }
}
