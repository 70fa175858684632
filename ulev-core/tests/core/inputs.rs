use ulev_core::{Distance, Metric, Pattern};

use crate::{metric, pattern};

#[test]
fn metric_strings() {
    for (text, canonical) in [
        ("", "e"),
        (" Levenshtein ", "e"),
        ("ε", "e"),
        ("EPS", "e"),
        ("epsilon", "e"),
        ("OSA", "t"),
        ("ms , PREFIX,nocase", "ms,nocase,prefix"),
        ("noaccent", "e,noaccent"),
        (",nocase", "e,nocase"),
        ("t,nocase,FOLD,noaccent", "t,fold"),
        ("Hamming,prefix", "hamming,prefix"),
    ] {
        assert_eq!(metric(text).to_string(), canonical);
        assert_eq!(metric(text), metric(canonical));
    }
    for (text, part) in [("x", "\"x\""), ("t,ms", "\"ms\""), ("t,", "\"\""), ("t nocase", "t no")] {
        let message = text.parse::<Metric>().unwrap_err().to_string();
        assert!(message.contains(part) && message.contains("noaccent"), "{message}");
    }
    assert!("é".repeat(9999).parse::<Metric>().unwrap_err().to_string().len() < 400);
}

#[test]
fn bounds() {
    for bad in ["-1", "two", "", "NaN", "-inf"] {
        let message = bad.parse::<Distance>().unwrap_err().to_string();
        assert!(message.contains(&format!("{bad:?}")), "{message}");
    }
    let fractional = Pattern::new("abc", "1.9".parse::<Distance>().unwrap(), &metric("e")).unwrap();
    assert!(fractional.is_match("ab") && !fractional.is_match("a"));
    assert!(metric("e").is_within("a", "bcd", Distance::try_from(1e300).unwrap()).unwrap());
}

#[test]
fn an_infinite_distance_comes_back_from_its_text_and_its_number() {
    let substitutions = metric(r#"{"rules": [{"typed": 1, "meant": 1, "cost": 1}]}"#);
    let infinite = substitutions.distance("a", "ab").unwrap();
    assert_eq!(infinite.to_string().parse::<Distance>().unwrap(), Distance::INFINITE);
    assert_eq!(Distance::try_from(infinite.as_f64()).unwrap(), Distance::INFINITE);

    assert!(substitutions.is_within("ab", "cd", infinite).unwrap());
    assert!(!substitutions.is_within("a", "ab", infinite).unwrap());
    let refusal = Pattern::new("a", infinite, &metric("e")).unwrap_err();
    assert_eq!(refusal.to_string(), "distance inf is over the limit of 30 edits");
}

#[test]
fn the_limits_of_a_pattern() {
    let longest = "é".repeat(10_000);
    assert_eq!(pattern(&longest, 30, "ms").distance(&longest[60..]), Some(30.into()));
    assert_eq!(pattern(&longest, 3, "t").distance(&longest), Some(0.into()));
    let refusal =
        |typed: &str, n: u32| Pattern::new(typed, n, &metric("e")).unwrap_err().to_string();
    assert_eq!(refusal("a", 31), "distance 31 is over the limit of 30 edits");
    assert_eq!(
        refusal(&(longest + "a"), 1),
        "a text of 10001 characters is over the limit of 10000"
    );
}

#[test]
fn the_limits_of_a_pair() {
    let (metric, a, b) = (metric("t"), "a".repeat(10_001), "b".repeat(10_001));
    assert_eq!(metric.distance(&a[1..], &b[1..]).unwrap(), 10_000);
    assert!(metric.distance(&a, "b").unwrap_err().to_string().contains("limit of 10000"));
    assert!(metric.is_within(&a, &b, 31).is_err());

    // The lengths decide.
    assert_eq!(metric.distance(&a, "").unwrap(), 10_001);
    assert!(!metric.is_within(&a, "a", 31).unwrap());
    assert!(metric.is_within(&a, &b, 10_001).unwrap());

    let huge = "xyz".repeat(300_000);
    assert!(metric.is_within(format!("ab{huge}c"), format!("ba{huge}"), 2).unwrap());
    assert!(!metric.is_within(format!("ab{huge}c"), format!("ba{huge}"), 1).unwrap());
}
