use tantivy::schema::STRING;
use tantivy::{DocAddress, Warmer, query::Query};
use ulev_oracle::{Model, Words, closest_under};
use ulev_tantivy::{Distance, Expansion, LexiconWarmer, Metric, Tolerance};

use crate::{Corpus, ranking, text};

#[test]
fn the_typo_model_ranks_likely_slips_first_within_a_decimal_bound() {
    let corpus = Corpus::of(&["recipe", "relieve", "receive"]);
    let (searcher, typo) = (corpus.searcher(), "typo".parse::<Metric>().unwrap());
    let cost = typo.distance("receive", "recieve").unwrap();
    assert!(cost.floor() == 0 && cost != 0);
    let mut parser = corpus.parser();
    parser.set_fallback_tolerance(Tolerance::by_length().metric(typo.clone()));
    let parsed = |bound: &str| parser.parse_query(&format!("recieve~{bound}")).unwrap();
    assert_eq!(ranking(&searcher, &parsed("1.1")), [2, 1]);
    assert_eq!(ranking(&searcher, &parsed(&cost.to_string())), [2]);
    assert!(ranking(&searcher, &parsed("0.01")).is_empty());

    let query = corpus.query("recieve", Tolerance::within(cost).metric(typo));
    let why = query.explain(&searcher, DocAddress::new(0, 2)).unwrap();
    assert!(why.to_pretty_json().contains(&format!("at distance {cost}\"")), "{why:?}");
    let sent = serde_json::to_string(&query.expand(&searcher).unwrap()).unwrap();
    let expansion: Expansion = serde_json::from_str(&sent).unwrap();
    assert_eq!(expansion.terms()[0].distance, cost);
    assert_eq!(ranking(&searcher, &query.with_expansion(expansion)), [2]);
}

#[test]
fn random_models_agree_with_the_oracle_cold_and_warm() {
    let tenths = |count: u32| Distance::try_from(f64::from(count) / 10.0).unwrap();
    let mut matches = 0;
    for seed in 0..5 {
        let (mut words, mut corpus) = (Words::new(seed), Corpus::new(STRING));
        let texts: Vec<_> = words.dictionary(200, 5).into_iter().map(text).collect();
        corpus.add(&texts);
        let searcher = corpus.searcher();
        for flags in ["", "", "", ",nocase", ",noaccent", ",prefix"] {
            let (model, typed) = (Model::random(&mut words), text(words.word(5)));
            let (bound, exact) = (words.rng.u32(..14), words.rng.usize(..2));
            let start: String = typed.chars().take(exact).collect();
            let near = texts.iter().filter_map(|word| {
                let (rest, typed) = (word.strip_prefix(&start)?, &typed[start.len()..]);
                let (cost, _) = closest_under(&model, rest.as_bytes(), typed.as_bytes(), flags)?;
                (cost <= bound).then(|| (tenths(cost), word.clone()))
            });
            let mut expected: Vec<_> = near.collect();
            expected.sort();
            matches += expected.len();

            let metric = format!("{}{flags}", model.json(0.1)).parse().unwrap();
            let tolerance = Tolerance::within(tenths(bound)).metric(metric).exact_start(exact);
            let (query, warmer) =
                (corpus.query(&typed, tolerance), LexiconWarmer::new([corpus.text]));
            for way in ["cold", "warm"] {
                let expansion = query.expand(&searcher).unwrap();
                let found = expansion.terms().iter().map(|term| (term.distance, term.text.clone()));
                assert_eq!(found.collect::<Vec<_>>(), expected, "{way} {typed:?} {model:?}{flags}");
                warmer.warm(&searcher).unwrap();
            }
        }
    }
    assert!(matches > 100);
}
