//! Metrics other than the default.

use ulev_core::{CostModel, Lexicon, Metric};
use ulev_repair::{Corrector, Error};

use crate::{check, english};

#[test]
fn ocr_mends_glyphs_and_digits() {
    let cases =
        [("Tlie rnodern w0rld, vvhich", "The modern world, which"), ("1984 x86", "1984 x86")];
    check(&english(), "ocr", &cases);
}

#[test]
fn a_learned_model_decides_between_words() {
    let lexicon = Lexicon::new(["cart", "cast"]).unwrap();
    for (examples, meant) in [([("paxt", "part", 50)], "cart"), ([("paxt", "past", 50)], "cast")] {
        let metric = Metric::from(CostModel::learn(examples).unwrap());
        let corrector = Corrector::with_metric(&lexicon, &metric).unwrap();
        assert_eq!(corrector.correct("caxt").unwrap(), meant);
    }
}

#[test]
fn an_edit_that_a_model_forbids_is_not_made() {
    let only_f = r#"{"rules": [{"typed": "f", "meant": "ph", "cost": 1}]}"#;
    check(&english(), only_f, &[("fysics wrold", "physics wrold")]);
}

#[test]
fn a_plain_metric_says_which_words_are_near() {
    check(&english(), "t", &[("teh helo", "the hello")]);
    check(&english(), "hamming", &[("exomple exmple", "example exmple")]);
}

#[test]
fn noaccent_makes_a_missing_accent_no_mistake() {
    let lexicon = Lexicon::new(["café"]).unwrap();
    check(&lexicon, "spelling,noaccent", &[("cafe caffe", "cafe café")]);
}

#[test]
fn the_flag_prefix_is_refused() {
    let error = Corrector::with_metric(&english(), &"t,prefix".parse().unwrap()).unwrap_err();
    assert!(matches!(error, Error::PrefixMetric), "{error}");
}
