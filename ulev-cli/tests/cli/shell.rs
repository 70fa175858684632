use crate::Folder;

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).ok();
        assert!(script.contains("join") && script.contains("pairs-only"), "{shell}");
    }
}

#[test]
fn each_command_has_a_manual_page() {
    let folder = Folder::new();
    assert!(folder.run("man").ok().contains(r"ulev\-join(1)"));
    assert_eq!(folder.run("man -o man1").ok(), "");
    let page = String::from_utf8(folder.read("man1/ulev-codes-check.1")).unwrap();
    assert!(page.contains(r"\-\-unique"));
    folder.with("file", "").run("man -o file").fails(&["cannot write to file"]);
}
