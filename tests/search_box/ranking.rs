//! Which documents come first when none is simply the cheapest.

use crate::engines::{DEFAULTS, WORDS, every_engine};

#[test]
fn a_question_finds_its_subject_among_titles_that_lack_its_grammar() {
    let mut titles = vec!["Gold Recessed Can Trim", "Where I Live, a Memoir", "Claw Hammer 450 g"];
    titles.extend(["Rubber hammer", "Hammer drill", "Garden hose"]);
    titles.extend(["Oak shelf", "Wall paint", "Door hinge"].repeat(20));
    for engine in every_engine(WORDS, &titles) {
        for question in ["where can i buy a good hammer", "where can i buy a good hamer"] {
            let first = engine.docs(question, DEFAULTS)[0];
            assert!(titles[first].to_lowercase().contains("hammer"), "{}", titles[first]);
        }
    }
}

#[test]
fn the_subject_of_a_question_outweighs_its_wording() {
    let mut documents = vec!["What is a mortgage", "How do I change my password"];
    documents.extend(["Hammer", "Changing the address on an account", "Opening hours", "Returns"]);
    for engine in every_engine(WORDS, &documents) {
        assert_eq!(engine.docs("what is a hammer", DEFAULTS)[0], 2);
        assert_eq!(engine.docs("how do I change my address", DEFAULTS)[0], 3);
    }
}

#[test]
fn a_function_word_at_the_end_of_a_name_is_a_noun() {
    for engine in every_engine(WORDS, &["Trash", "Trash bags", "Steel trash cans with lids"]) {
        assert_eq!(engine.hits("trash can", DEFAULTS)[0], (2, 30));
    }
}

#[test]
fn a_misspelt_word_finds_the_forms_of_its_correction() {
    for engine in every_engine(WORDS, &["deceive", "receiving goods", "receive"]) {
        assert_eq!(engine.hits("recieve", DEFAULTS), [(2, 65), (1, 95)]);
    }
}

#[test]
fn a_form_is_suggested_only_for_a_word_that_looks_misspelt() {
    for engine in every_engine(WORDS, &["occur", "occurred", "berries", "ferry"]) {
        assert_eq!(engine.suggest("occured", DEFAULTS).unwrap().unwrap(), "occurred");
        assert_eq!(engine.suggest("berry", DEFAULTS).unwrap(), None);
    }
}

#[test]
fn a_heavy_title_beats_a_phrase_in_the_body() {
    for body in ["claw hammer", "a claw hammer of steel"] {
        for title in ["Hammer, claw", "Hammer, steel, with a claw"] {
            for engine in
                every_engine(WORDS, &[format!("Tools\t{body}"), format!("{title}\tfor nails")])
            {
                assert_eq!(engine.docs("claw hammer", r#"{"weights": {"title": 3}}"#), [1, 0]);
                assert_eq!(engine.docs("claw hamer", r#"{"weights": {"title": 3}}"#), [1, 0]);
            }
        }
    }
}

#[test]
fn a_field_that_is_just_the_query_wins() {
    let long = format!("Home\t{}", "some other words ".repeat(20));
    for engine in
        every_engine(WORDS, &["Home sweet home\thome, home", &long, "Garden\ta few plants"])
    {
        assert_eq!(engine.docs("home", DEFAULTS), [1, 0]);
        assert_eq!(engine.docs("hoem", DEFAULTS), [1, 0]);
    }
}

#[test]
fn a_pasted_page_finds_itself_through_its_typos() {
    let word = |number: usize| {
        String::from_iter([676, 26, 1].map(|unit| (b'a' + (number / unit % 26) as u8) as char))
    };
    let page = |first: usize| {
        Vec::from_iter((first..first + 500).map(|number| format!("the {0}{0}", word(7 * number))))
    };
    let documents = [page(250).join(" "), page(0).join(" "), page(400).join(" ")];
    let mut typed = page(0);
    typed[100].push('q');
    for engine in every_engine(WORDS, &documents) {
        assert_eq!(engine.hits(&documents[1], DEFAULTS)[0], (1, 0));
        assert_eq!(engine.docs(&typed.join(" "), DEFAULTS), [1, 0, 2]);
        assert_eq!(engine.docs(&typed.join(" "), r#"{"max_left_out": 0}"#), [1]);
    }
}

/// Many documents that have none of the words of the tests below.
fn filler(count: usize) -> impl Iterator<Item = String> {
    (0..count).map(|number| format!("item {number}"))
}

#[test]
fn two_common_words_without_their_space_beat_a_rare_typo() {
    let mut documents = vec!["tithe".to_owned()];
    documents.extend((0..100).map(|number| format!("to the {number}")));
    documents.extend(filler(100));
    for engine in every_engine(WORDS, &documents) {
        assert_ne!(engine.docs("tothe", DEFAULTS)[0], 0);
    }
}

#[test]
fn a_missing_space_is_found_although_one_document_lacks_it_too() {
    let mut documents = vec!["filesfor gimp".to_owned(), "files for opencv".to_owned()];
    documents.extend((0..600).map(|number| format!("files for {number}")));
    for engine in every_engine(WORDS, &documents) {
        assert_eq!(engine.hits("filesfor opencv", DEFAULTS)[0], (1, 60));
    }
}

#[test]
fn a_large_index_gives_one_edit_to_a_word_that_several_documents_hold() {
    let search = |holders: usize, others: usize| {
        let mut documents = vec!["walrus".to_owned(), "walnot".to_owned()];
        documents.extend(vec!["walnut".to_owned(); holders]);
        documents.extend(filler(others));
        let engines = every_engine(WORDS, &documents);
        let finds =
            |doc| engines.iter().filter(|it| it.docs("walnut", DEFAULTS).contains(&doc)).count();
        assert_eq!(finds(1), engines.len());
        finds(0) == engines.len()
    };
    assert!(search(3, 100));
    assert!(search(2, 2000));
    assert!(!search(3, 2000));
}
