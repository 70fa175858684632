use ulev_oracle::all_words;

use crate::Folder;

/// A folder with the lexicon `saved`, and a list `many` that makes a much larger one.
fn folder() -> Folder {
    let many = all_words("abcdefgh", 5).join("\n");
    let folder = Folder::new().with("few", "hello 5\nhelp 8\nhello 4\n").with("many", many);
    let run = folder.run("index few -o saved");
    assert_eq!(
        (run.status, &*run.stdout, &*run.stderr),
        (Some(0), "", "saved: 2 words in saved\n")
    );
    folder
}

#[test]
fn a_saved_lexicon_serves_as_its_list() {
    let folder = folder();
    let found = folder.run("search saved helo --json").ok();
    assert_eq!(found, folder.run("search few helo --json").ok());
    assert!(found.contains(r#""word":"hello","distance":1,"frequency":9"#));
}

#[test]
fn one_of_a_thing_is_singular() {
    let saved = |command, input| Folder::new().run_with_input(command, input).stderr;
    assert_eq!(saved("index - -o out", "a"), "saved: 1 word in out\n");
    assert_eq!(saved("learn - -o out", "a\tb"), "saved: a model of 1 pair in out\n");
}

#[test]
fn a_damaged_lexicon_is_refused() {
    let mut bytes = folder().read("saved");
    let middle = bytes.len() / 2;
    Folder::new().with("cut", &bytes[..middle]).run("search cut a").fails(&["cut", "truncated"]);
    bytes[middle] ^= 1;
    Folder::new().with("hurt", bytes).run("search hurt a").fails(&["hurt", "damaged"]);
}

#[test]
fn a_mistake_costs_no_file() {
    let folder = folder().with("empty", "").with("bad", "a 1\nb 0.5\n");
    let before = (folder.read("few"), folder.read("saved"));
    folder.run("index few -o ./few").fails(&["is the input"]);
    #[cfg(target_os = "linux")]
    folder.shell("ulev index - -o few < few").fails(&["is the input"]);
    folder.run("index empty -o saved").fails(&["no words"]);
    folder.run("index bad -o saved").fails(&["bad: line 2"]);
    folder.run("index few -o nowhere/saved").fails(&["nowhere/saved", "folder"]);
    assert_eq!((folder.read("few"), folder.read("saved")), before);
}

/// Past the limit on file size, a write fails as it does on a full disk.
#[test]
#[cfg(unix)]
fn the_old_file_survives_a_full_disk() {
    let folder = folder();
    let before = folder.read("saved");
    folder.shell("trap '' XFSZ; ulimit -f 64; ulev index many -o saved").fails(&["saved", "large"]);
    assert_eq!(folder.read("saved"), before);
    assert_eq!(folder.shell("ls -A").ok(), "few\nmany\nsaved\n");
}

/// Unless it is ignored, the same limit kills the writer with a signal at a chosen byte.
#[test]
#[cfg(unix)]
fn the_old_file_survives_a_writer_that_is_killed() {
    let folder = folder();
    let before = folder.read("saved");
    for blocks in [0, 1, 500] {
        let script = format!("ulimit -c 0; ulimit -f {blocks}; exec ulev index many -o saved");
        assert_eq!(folder.shell(&script).status, None, "a signal ends it");
        assert_eq!(folder.read("saved"), before);
    }
    assert_eq!(folder.run("index many -o saved").status, Some(0));
    assert_eq!(folder.run("search saved abc -n 0").ok(), "abc\tabc\t0\n");
}
