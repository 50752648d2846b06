//! Mistakes and limits. Each gets a message that names its cause.

use crate::support::{Folder, PROGRAM, assert_refusal};

#[test]
fn a_mistake_in_a_scene_names_the_file_the_line_and_the_cause() {
    let folder = Folder::new();
    let cases = [
        ("[tree]\n\ndepht = 3", "line 3", "Did you mean \"depth\""),
        ("[tree]\ndepth = 'ten'", "line 2", "from 0 to 100000"),
        ("[tree]\nlength = nan", "line 2", "must be a number from"),
        ("[tree]\nbranches = [\n{ scale = 0.5 },\n{ scale = -1 }]", "line 4", "from 0 to 100"),
        ("[pythagoras]\nangle = 90", "line 2", "89.9999"),
        ("[tree]\n[style]\ntips = 'grean'", "line 3", "CSS colour"),
        ("[tree]\n[pythagoras]", "line 2", "exactly one"),
        ("[lsystem]\naxiom = 'F[F'", "line 2", "never closed"),
        ("[tree\n", "line 1", "]"),
    ];
    for (toml, line, cause) in cases {
        folder.write("mine.toml", toml);
        folder.refuses("render mine.toml -o out.json", 1, &["mine.toml", line, cause]);
    }
    assert_eq!(folder.names(""), ["mine.toml"]);
}

#[test]
fn a_mistake_on_the_command_line_says_what_to_write() {
    let folder = Folder::new();
    folder.refuses("info oka", 1, &["Did you mean \"oak\""]);
    folder.refuses("info missing.toml", 1, &["cannot read missing.toml"]);
    folder.refuses(
        "info oak --set seed=1 --set wind.strenght=1",
        1,
        &["--set wind.strenght=1", "Did you mean \"strength\""],
    );
    folder.refuses("info oak --set camera.anchor=[0,7]", 1, &["step 2", "no child 7"]);
    folder.refuses("info oak --set depth", 2, &["KEY=VALUE"]);
    folder.refuses("render oak -o a.tiff", 2, &[".png", ".svg", ".json"]);
    folder.refuses("record oak -o a.wmv", 2, &[".gif", ".mp4", ".webm"]);
    folder.refuses("record oak -o a.png", 2, &["%04d"]);
    folder.refuses("record oak -o a.gif --fps 60", 1, &["hundredths"]);
    folder.refuses("render oak -o a.png --time -1", 2, &["from 0"]);
    assert!(folder.names("").is_empty());
}

#[test]
fn no_display_and_no_adapter_each_say_what_to_do() {
    let folder = Folder::new();
    folder.refuses("", 1, &["no display", "fractree record"]);
    let without_driver = |line: &str| {
        folder
            .command(PROGRAM, line)
            .env("VK_ICD_FILENAMES", "none.json")
            .env("FRACTREE_BACKEND", "vulkan")
            .output()
            .unwrap()
    };
    assert_refusal(
        &without_driver("render oak -o a.png"),
        1,
        &["no graphics adapter", "mesa-vulkan-drivers"],
    );
    assert_eq!(without_driver("doctor").status.code(), Some(1));
    for line in [
        "render oak -o a.svg",
        "render oak -o a.json",
        "info fern --measure",
        "list",
        "convert oak -o a.toml",
    ] {
        assert!(without_driver(line).status.success(), "{line}");
    }
    assert_refusal(
        &folder.command(PROGRAM, "bench --adapter nonesuch").output().unwrap(),
        1,
        &["There are:"],
    );
}

#[test]
fn each_limit_refuses_just_past_its_edge() {
    let folder = Folder::new();
    let padded = |length: usize| format!("[tree]\n#{}", "x".repeat(length - 8));
    folder.write("full.toml", padded(16 << 20));
    folder.run("info full.toml");
    folder.write("over.toml", padded((16 << 20) + 1));
    folder.refuses("info over.toml", 1, &["16 MiB"]);
    folder.refuses("render oak -o a.png --size 32769x1", 2, &["32768"]);
    folder.refuses("info oak --set tree.depth=100001", 1, &["100000"]);
    folder.refuses("info koch --set lsystem.order=100001", 1, &["100000"]);
    folder.write("anchor.toml", format!("[tree]\n[camera]\nanchor = {:?}", vec![0; 100_001]));
    folder.refuses("info anchor.toml", 1, &["at most 100000"]);
    folder.refuses("render dive --time 1e6 -o a.svg", 1, &["camera.dive", "100000"]);
    // 1 + 47 + 47² + 47³ + 47⁴ is just under 5 million, and with 48 it is just over.
    folder.write("wide.toml", format!("[tree]\ndepth = 4\nbranches = [{}]", "{ scale = 0.9 },".repeat(48)));
    for output in ["a.json", "a.svg"] {
        folder.refuses(&format!("render wide.toml -o {output}"), 1, &["5 million", "tree.depth"]);
    }
    folder.refuses(
        "render oak -o a.json --set tree.min_length=0 --set tree.depth=infinite",
        1,
        &["5 million"],
    );
    assert!(!folder.names("").iter().any(|name| name.starts_with(['a', '.']) && name != "anchor.toml"));
}

#[test]
fn a_figure_that_does_not_shrink_is_drawn_whole_or_refused() {
    let folder = Folder::new();
    for scale in [0.99, 1.0, 1.5] {
        folder.write("a.toml", format!("[tree]\ndepth = 100000\nbranches = [{{ angle = 20, scale = {scale} }}, {{ angle = -30, scale = {scale} }}]"));
        assert_refusal(
            &folder.command(PROGRAM, "render a.toml -o a.png").output().unwrap(),
            1,
            &["drawn whole", "tree.depth"],
        );
    }
    folder.write("a.toml", "[tree]\ndepth = 100000\nbranches = [{ angle = 1, scale = 1 }]");
    folder.run("render a.toml -o a.png --size 64x64");
    assert!(folder.decode("a.png").chunks(4).any(|pixel| pixel[0] < 200));
}

#[test]
fn deep_nesting_and_inflating_scenes_are_refused() {
    let folder = Folder::new();
    folder.write("a.toml", format!("[tree]\nbranches = {}", "[".repeat(1_000_000)));
    folder.refuses("info a.toml", 1, &["a.toml", "line 2"]);
    folder.write("b.toml", format!("{}a = 1", "a.".repeat(1_000_000)));
    folder.refuses("info b.toml", 1, &["b.toml", "line 1"]);
    folder.write("a.frac", "<a>".repeat(1_000_000));
    folder.refuses("info a.frac", 1, &["a.frac", "nest"]);
    folder.write("a.l", format!("a {{\nangle 4\naxiom {}\n}}", "[f".repeat(1_000_000)));
    folder.refuses("info a.l", 1, &["line 3", "nest"]);

    let mut chunk = png::text_metadata::ITXtChunk::new("fractree:scene", " ".repeat((16 << 20) + 1));
    chunk.compressed = true;
    let mut info = png::Info::with_size(1, 1);
    info.utf8_text.push(chunk);
    let mut bytes = Vec::new();
    png::Encoder::with_info(&mut bytes, info)
        .unwrap()
        .write_header()
        .unwrap()
        .write_image_data(&[0])
        .unwrap();
    folder.write("a.png", bytes);
    folder.refuses("info a.png", 1, &["a.png", "16 MiB"]);
}
