use serde_json::{Value, from_str, to_value};
use ulev_core::{CostModel, Distance, Metric};

#[test]
fn stored_metrics_and_distances_are_read_and_written_unchanged() {
    let stored = include_str!("../fixtures/settings-version-1.json");
    let model = CostModel::builder().rule("rn", "m", 0.3).build().unwrap();
    let expected = vec![
        (Metric::transposition().nocase().prefix(), Distance::from(2)),
        (Metric::from(CostModel::ocr()).fold(), "0.35".parse().unwrap()),
        (Metric::from(model).nocase(), Distance::INFINITE),
    ];
    assert_eq!(from_str::<Vec<(Metric, Distance)>>(stored).unwrap(), expected);
    assert_eq!(to_value(expected).unwrap(), from_str::<Value>(stored).unwrap());
    assert_eq!(from_str::<Distance>("2").unwrap(), 2);
}

#[test]
fn a_bad_stored_value_is_named() {
    assert!(from_str::<Metric>(r#""t,nocaps""#).unwrap_err().to_string().contains("nocaps"));
    for (stored, named) in [("-1", "-1"), ("-0.5", "-0.5"), (r#""far""#, "far"), ("null", "null")] {
        assert!(from_str::<Distance>(stored).unwrap_err().to_string().contains(named), "{stored}");
    }
}

#[test]
fn each_built_in_model_is_stored_by_its_name() {
    let models = [
        ("typo", CostModel::typo()),
        ("spelling", CostModel::spelling()),
        ("qwerty", CostModel::qwerty()),
        ("ocr", CostModel::ocr()),
        ("phonetic", CostModel::phonetic()),
    ];
    for (name, model) in models {
        let metric = Metric::from(model);
        assert_eq!(to_value(&metric).unwrap(), name);
        assert_eq!(metric, crate::metric(name));
    }
}
