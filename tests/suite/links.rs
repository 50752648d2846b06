//! Links, on the command line. `tests/node/browser.js` opens them in a browser.

use crate::support::Folder;

const SITE: &str = "http://localhost:8000/trees/";

fn link(folder: &Folder, line: &str) -> String {
    String::from_utf8(folder.run(&format!("link {line} --site {SITE}"))).unwrap().trim().into()
}

#[test]
fn a_link_holds_the_whole_scene_and_its_moment() {
    let folder = Folder::new();
    assert_eq!(link(&folder, "oak --embed"), format!("{SITE}#preset=oak&embed"));
    let toml = "# Bäume & <more>\n[tree]\ndepth = 4\n[wind]\nstrength = 1\n";
    folder.write("a&b=#.toml", toml);
    let address = link(&folder, "a&b=#.toml --time 2.5");
    assert!(address.starts_with(&format!("{SITE}#name=a%26b%3D%23&scene=")), "{address}");
    for (source, output) in [(address.as_str(), "a"), ("a&b=#.toml --time 2.5", "b")] {
        folder.run(&format!("render {source} --size 64x64 -o {output}.png"));
    }
    assert_eq!(folder.read("a.png"), folder.read("b.png"));
    folder.run(&format!("convert {address} -o back.toml"));
    assert!(folder.text("back.toml").contains(toml));
}

#[test]
fn a_link_that_another_program_made_opens() {
    // By Python's zlib and base64.
    let folder = Folder::new();
    folder.run(&format!("convert {SITE}#scene=eJyLLilKTY3lSkktKMlQsFUw5gIANnAFQg -o a.toml"));
    assert!(folder.text("a.toml").contains("depth = 3"));
}

#[test]
fn a_bad_link_says_what_is_wrong() {
    let folder = Folder::new();
    let whole = link(&folder, "oak --set seed=2");
    for (address, words) in [
        (whole[..whole.len() - 8].to_owned(), "cut short"),
        (format!("{SITE}#scene=!!"), "damaged"),
        (format!("{SITE}#scene={}", "A".repeat(60_001)), "60000 characters"),
        (format!("{SITE}#preset=oka"), "\"oak\""),
        (format!("{SITE}#preset=oak&time=nan"), "its time"),
        (format!("{SITE}tree.toml"), "does not fetch"),
    ] {
        folder.refuses(&format!("info {address}"), 1, &["link", words]);
    }
    folder.refuses("link oak", 2, &["--site"]);
    folder.refuses("link oak --site javascript:x", 2, &["not the address of a site"]);
    folder.write("long.toml", format!("[tree]\n#{}", "x".repeat(1 << 20)));
    folder.refuses(&format!("link long.toml --site {SITE}"), 1, &["too large for a link"]);
}
