//! Grammars as other programs and public pages write them.

use fractree::Scene;

use crate::support::{Folder, scene};

fn system(axiom: &str, order: u32, rules: &str) -> String {
    format!("[lsystem]\naxiom = '{axiom}'\nangle = 30\norder = {order}\nrules = '''\n{rules}\n'''")
}

fn shapes(toml: &str) -> Vec<fractree::Shape> {
    scene(toml).shapes(1e3).unwrap()
}

fn notes(toml: &str) -> String {
    let folder = Folder::new();
    folder.write("a.toml", toml);
    folder.json("info a.toml --json")["notes"].to_string()
}

#[test]
fn comments_are_passed_over_and_rolls_are_not() {
    let plain = shapes(&system("A", 4, "A -> F[+A][-A]FA\nF -> FF"));
    assert!(plain.len() == 130 && plain[0].z.is_empty());
    for rules in [
        "A -> F[+A][-A]FA  // fork left and right\nF -> FF  // older stems lengthen",
        "# A weed\nA -> F[+A][-A]FA # forks (twice) -> [like so\n// F -> FFF\nF -> FF ; wächst",
        "/* two\nrules */ A -> F[+A] /* left */ [-A]FA\n#\nF -> FF// stem",
    ] {
        assert_eq!(shapes(&system("A // the seed", 4, rules)), plain, "{rules}");
        assert_eq!(notes(&system("A", 4, rules)), "[]");
    }
    let table =
        "[lsystem]\naxiom = 'A'\nangle = 30\norder = 4\nrules = { A = 'F[+A][-A]FA // fork', F = 'FF' }";
    assert_eq!(shapes(table), plain);
    let rolled = shapes(&system("a", 3, "a -> F[+b]//abc\nb -> F\nc -> F"));
    for rules in ["a -> F[+b] // abc\nb -> F\nc -> F", "a -> F[+b] // abc // and a comment\nb -> F\nc -> F"] {
        assert!(shapes(&system("a", 3, rules)) == rolled && !rolled[0].z.is_empty(), "{rules}");
    }
}

#[test]
fn other_arrows_are_arrows() {
    let plain = shapes(&system("P", 3, "P -> FP+FP--FP"));
    assert_eq!(plain.len(), 39);
    for arrow in ["=>", "==>", "::=", ":=", "="] {
        let toml = system("P", 3, &format!("P {arrow} FP+FP--FP"));
        assert!(shapes(&toml) == plain && notes(&toml) == "[]", "{arrow}");
    }
    assert_eq!(shapes(&system("A(2)", 5, "A(n) : n >= 1 => F A(n-1)")).len(), 2);
    let rules = "[lsystem]\n[lsystem.rules]\n";
    for (toml, right) in [
        (format!("{rules}X: \"F[+X]F[-X]+X\""), "X = \"F[+X]F[-X]+X\""),
        (format!("{rules}\"X\": \"F[+X]\","), "X = \"F[+X]\""),
        (format!("{rules}X => F[+X]"), "X = \"F[+X]\""),
        (system("X", 1, "X: F[+X]"), "X -> F[+X]"),
    ] {
        let message = Scene::from_toml("a.toml", &toml).unwrap_err().to_string();
        assert!(message.contains(right), "{message}");
    }
}

#[test]
fn the_symbols_of_houdini_and_l_py_get_the_advice_that_fits() {
    let said = notes(&system("FFQ", 5, "Q -> [&TFTFQ]///[&TFTFQJ]"));
    assert!(said.contains("lsystem.gravity") && said.contains("that is L"), "{said}");
    let said = notes(&system("_(0.2)B(2)", 5, "B(h) --> F(h)[+_(h/20)B(h*0.6)][-_(h/20)B(h*0.6)]"));
    assert!(said.contains("!(w)") && !said.contains('@'), "{said}");
    assert_eq!(notes(&system("T", 3, "T -> F[+T]J\nJ -> F")), "[]");
}

#[test]
fn rand_is_uniform_and_follows_the_seed_and_pow_is_a_power() {
    let lengths = |toml: &str| -> Vec<f64> {
        shapes(toml).iter().map(|line| (line.points[1][1] - line.points[0][1]).abs()).collect()
    };
    let toml = system("A", 2000, "A -> F(rand(2, 4))A");
    let drawn = lengths(&toml);
    let mean = drawn.iter().sum::<f64>() / 2000.0;
    let variance = drawn.iter().map(|length| (length - mean).powi(2)).sum::<f64>() / 2000.0;
    assert!(drawn.iter().all(|length| (2.0..4.0).contains(length)));
    assert!((mean - 3.0).abs() < 0.05 && (variance - 1.0 / 3.0).abs() < 0.03, "{mean}, {variance}");
    assert!(drawn == lengths(&toml) && drawn != lengths(&format!("seed = 2\n{toml}")));
    // A rule that did not fit by chance is tried again.
    assert_eq!(lengths(&system("AAAA", 200, "A : rand() < 0.1 -> F")).len(), 4);
    assert!((lengths(&system("F(pow(2, 3) + mod(7, 4) + atan2(1, 1))", 0, ""))[0] - 56.0).abs() < 1e-9);
    let message = Scene::from_toml("a", &system("A", 1, "A -> (rand()) F")).unwrap_err().to_string();
    assert!(message.contains("random number"), "{message}");
}
