//! Decimal text is read tightly and written outward.

use boxshave_interval::Interval;

use crate::oracle;
use crate::random::{Random, cases};

#[test]
fn parsing_is_tightest() {
    let mut random = Random::new(13);
    for _ in 0..cases(1500) {
        let digits = [random.0.usize(..16), random.0.usize(14..25), 60][random.0.usize(..3)];
        let text = if random.0.bool() {
            format!("{:.digits$e}", random.float())
        } else {
            let mantissa: String = (0..=digits).map(|_| random.0.digit(10)).collect();
            format!("{mantissa}e{}", random.0.i32(-400..400) >> random.0.u8(..6))
        };
        assert_eq!(text.parse(), Ok(oracle::decimal(&text)), "{text}");
    }
}

#[test]
fn the_last_of_many_digits_counts() {
    let mut random = Random::new(14);
    for _ in 0..cases(500) {
        let x = random.float().abs();
        let exact = format!("{x:.800e}");
        assert_eq!(exact.parse(), Ok(Interval::point(x)));
        assert_eq!(exact.replace('e', "1e").parse(), Ok(Interval::new(x, x.next_up())));
    }
}

#[test]
fn printing_is_outward_and_close() {
    let mut random = Random::new(15);
    for _ in 0..cases(700) {
        let (x, digits) = (random.float(), random.0.usize(1..20));
        let point = Interval::point(x);
        let (lo, hi) = (oracle::decimal(&point.lo_text(digits)), oracle::decimal(&point.hi_text(digits)));
        assert!(lo.hi() <= x && x <= hi.lo(), "{x:e} prints as {point:.digits$}");
        let unit = x.abs() * 10_f64.powi(1 - digits as i32) * 1.001 + 5e-324;
        assert!(x - lo.hi() <= unit && hi.lo() - x <= unit, "{x:e} prints as {point:.digits$}");

        let interval = random.interval();
        assert!(interval.is_subset(format!("{interval:.digits$}").parse().unwrap()), "{interval:?}");
    }
}

#[test]
fn known_texts() {
    let parsed = |text: &str| text.parse::<Interval>().unwrap();
    assert_eq!(parsed(" [ -inf , +2.e0 ] "), Interval::from(..=2.0));
    assert_eq!(parsed("1e99999999999999999999"), Interval::from(f64::MAX..));
    assert_eq!(parsed("-.1E-99999999999999999999"), Interval::new(-5e-324, 0.0));
    assert_eq!(format!("{:.3}", Interval::new(-999.5, 0.00012341)), "[-1000, 0.000124]");
    assert_eq!(format!("{:.2}", Interval::new(1.29e-7, 9.91e20)), "[1.2e-7, 1e21]");
    assert_eq!(Interval::new(-0.0, f64::INFINITY).to_string(), "[0, inf]");
    for bad in
        ["", ".", "e5", "1e", "1e+", "--1", "+-1", "1,5", "inf", "nan", "0x1", "[2, 1]", "[1]", "[1, 2", "１"]
    {
        assert!(bad.parse::<Interval>().is_err(), "{bad}");
    }
}
