use crate::Folder;

#[test]
fn the_distance_follows_the_metric() {
    let cases = [
        ("kitten sitting", "3\n"),
        ("world wrold", "2\n"),
        ("World wrold --chi t,nocase", "1\n"),
        ("dictionary dikt --chi e,prefix", "1\n"),
        ("café cafe\u{301}", "0\n"),
        ("寿司 寿", "1\n"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(Folder::new().run(&format!("distance {arguments}")).ok(), expected);
    }
}

#[test]
fn a_bad_metric_or_a_text_over_the_limit_is_named() {
    Folder::new().run("distance a b --chi tt").fails(&["\"tt\"", "ms"]);
    Folder::new().run(&format!("distance a {}", "b".repeat(10_001))).fails(&["10001", "10000"]);
}
