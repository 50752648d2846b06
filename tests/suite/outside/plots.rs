//! SVG for plotters, read by vpype.

use crate::support::Folder;

const PX_PER_MM: f64 = 96.0 / 25.4;

/// What vpype says of a plot.
struct Plot(String);

impl Plot {
    fn new(folder: &Folder, line: &str) -> Self {
        folder.run(&format!("render {line} --strokes-only -o a.svg"));
        Self(String::from_utf8(folder.tool("vpype", "read a.svg stat")).unwrap())
    }

    fn layers(&self) -> Vec<&str> {
        self.0
            .lines()
            .filter_map(|line| line.strip_prefix("Layer "))
            .filter(|rest| rest.parse::<u8>().is_ok())
            .collect()
    }

    /// The numbers on the last line of that name, which is among the totals if they have one.
    fn numbers(&self, name: &str) -> Vec<f64> {
        let line = self.0.lines().rev().find_map(|line| line.trim().strip_prefix(name)).unwrap();
        line.replace("float64", "").split(['(', ')', ',', ' ']).filter_map(|word| word.parse().ok()).collect()
    }

    fn length(&self) -> f64 {
        self.numbers("Length:")[0]
    }
}

#[test]
fn each_pen_has_a_layer_and_the_drawing_keeps_within_the_margins() {
    let folder = Folder::new();
    let usual = Plot::new(&folder, "oak --set tree.depth=6 --paper a4 --margin 25");
    assert_eq!(usual.layers(), ["1", "2", "3"]);
    let [page, bounds] = ["Current page size:", "Bounds:"].map(|name| usual.numbers(name));
    assert!(
        (page[0] / PX_PER_MM - 210.0).abs() < 0.02 && (page[1] / PX_PER_MM - 297.0).abs() < 0.02,
        "{page:?}"
    );
    let margins = [bounds[0], bounds[1], page[0] - bounds[2], page[1] - bounds[3]].map(|gap| gap / PX_PER_MM);
    assert!(margins.iter().all(|gap| *gap > 24.99) && margins.iter().any(|gap| *gap < 45.0), "{margins:?}");
    let five = Plot::new(&folder, "oak --set tree.depth=6 --paper a4 --margin 25 --pens 5");
    assert_eq!(five.layers(), ["1", "2", "3", "4", "5"]);
    assert!((five.length() / usual.length() - 1.0).abs() < 1e-3);
    assert!(folder.text("a.svg").split("fill=").skip(1).all(|rest| rest.starts_with("\"none\"")));
    folder.refuses("render oak --strokes-only --paper a6 --margin 60 -o b.svg", 2, &["margin"]);
}

#[test]
fn no_stretch_is_drawn_twice_and_lines_that_meet_are_one_path() {
    let folder = Folder::new();
    // Both cover a square's outline: one goes round three times, and one doubles back in steps of unlike length.
    for axiom in ["F+F+F+F+F+F+F+F+F+F+F+F", "[F(0.7)]F|F(0.3)|F(0.3)+F+F+F"] {
        folder.write("a.toml", format!("[lsystem]\naxiom = '{axiom}'\nangle = 90\norder = 0"));
        let plot = Plot::new(&folder, "a.toml");
        let bounds = plot.numbers("Bounds:");
        assert!((plot.length() / (bounds[2] - bounds[0]) - 4.0).abs() < 1e-3, "{axiom}: {}", plot.0);
        assert_eq!(plot.numbers("Path count:"), [1.0], "{axiom}");
    }
}

#[test]
fn hidden_lines_are_left_out_on_request() {
    let folder = Folder::new();
    // The second square covers a corner of the first.
    let axiom = "[{.f(2).-f(2).-f(2).}]f(1)-f(1)+{.f(2).-f(2).-f(2).}";
    folder.write("a.toml", format!("[lsystem]\naxiom = '{axiom}'\nangle = 90\norder = 0"));
    for (option, units) in [("", 16.0), ("--remove-hidden", 14.0)] {
        let plot = Plot::new(&folder, &format!("a.toml {option}"));
        let bounds = plot.numbers("Bounds:");
        let unit = (bounds[2] - bounds[0]).max(bounds[3] - bounds[1]) / 3.0;
        assert!((plot.length() / unit - units).abs() < 0.03, "{option}: {}", plot.0);
    }
    let [all, seen] = ["", "--remove-hidden"]
        .map(|option| Plot::new(&folder, &format!("english-oak --size 300x200 {option}")).length());
    assert!((0.1..0.8).contains(&(seen / all)), "{seen} of {all}");
}

#[test]
fn the_pen_travels_little_more_than_after_vpype_has_sorted_the_lines() {
    let folder = Folder::new();
    folder.write("a.toml", "[tree]\nvolume = true\ndepth = 10\nroll_jitter = 180\nangle_jitter = 15");
    let plot = Plot::new(&folder, "a.toml --paper a4 --pens 1");
    let sorted = Plot(String::from_utf8(folder.tool("vpype", "read a.svg linesort stat")).unwrap());
    let [ours, theirs] = [plot, sorted].map(|plot| plot.numbers("Pen-up length:")[0] / PX_PER_MM);
    assert!(ours < 1.25 * theirs && ours < 1300.0 * 1.25, "{ours} mm against {theirs}");
}

#[test]
fn white_lines_show_on_paper_and_a_name_stays_text() {
    let folder = Folder::new();
    folder.write(
        "<a&b>.toml",
        "[tree]\ndepth = 5\n[style]\ntrunk = 'white'\ntips = 'white'\nbackground = 'black'",
    );
    folder.run("render <a&b>.toml --strokes-only --dpi 127 --size 500x400 -o a.svg");
    let text = folder.text("a.svg");
    let svg = roxmltree::Document::parse(&text).unwrap();
    assert_eq!(svg.descendants().find(|node| node.has_tag_name("title")).unwrap().text(), Some("<a&b>.toml"));
    assert_eq!(svg.root_element().attribute("width"), Some("100mm"));
    folder.tool("rsvg-convert", "-b white a.svg -o a.png");
    assert!(folder.decode("a.png").chunks(4).filter(|pixel| pixel[1] < 128).count() > 500);
}
