//! An interval as the pair `[lo, hi]`. The empty one has its infinite bounds reversed.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Interval;

/// JSON has no infinities, so a format for people gets them as the strings `"inf"` and `"-inf"`.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, \"inf\" or \"-inf\"")]
enum Bound {
    Finite(f64),
    Infinite(Infinity),
}

#[derive(Serialize, Deserialize)]
enum Infinity {
    #[serde(rename = "inf")]
    Positive,
    #[serde(rename = "-inf")]
    Negative,
}

impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bounds = [self.lo(), self.hi()];
        if !serializer.is_human_readable() {
            return bounds.serialize(serializer);
        }
        let readable = bounds.map(|bound| match bound {
            f64::INFINITY => Bound::Infinite(Infinity::Positive),
            f64::NEG_INFINITY => Bound::Infinite(Infinity::Negative),
            finite => Bound::Finite(finite),
        });
        readable.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let [lo, hi] = if deserializer.is_human_readable() {
            <[Bound; 2]>::deserialize(deserializer)?.map(|bound| match bound {
                Bound::Infinite(Infinity::Positive) => f64::INFINITY,
                Bound::Infinite(Infinity::Negative) => f64::NEG_INFINITY,
                Bound::Finite(finite) => finite,
            })
        } else {
            <[f64; 2]>::deserialize(deserializer)?
        };
        let interval = Self::new(lo, hi);
        if (interval.lo(), interval.hi()) == (lo, hi) {
            Ok(interval)
        } else {
            Err(D::Error::custom(format!("[{lo}, {hi}] is no interval")))
        }
    }
}
