//! Search for presets and settings, by word prefixes and synonyms.

/// Groups of interchangeable words, all in the singular.
const SYNONYMS: [&[&str]; 12] = [
    &["ratio", "scale"],
    &["level", "depth", "order", "round", "iteration", "generation"],
    &["rule", "grammar", "production"],
    &["color", "colour", "palette"],
    &["neighbor", "neighbour"],
    &["autumn", "fall"],
    &["random", "randomness", "jitter", "chance"],
    &["thick", "thickness", "width", "girth"],
    &["sun", "light"],
    &["fog", "mist", "haze"],
    &["wood", "forest"],
    &["prune", "cut"],
];

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

/// Whether each word of `search`, or a synonym, is a prefix of a word of `text`. So "ratio" does not find "generation".
pub fn matches(search: &str, text: &str) -> bool {
    let known: Vec<String> = words(text).collect();
    let is_there = |wanted: &str| known.iter().any(|word| word.starts_with(wanted));
    words(search).all(|wanted| {
        let singular = wanted.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&wanted);
        let mut synonyms = SYNONYMS.iter().filter(|group| group.contains(&singular)).copied().flatten();
        is_there(singular) || synonyms.any(|synonym| is_there(synonym))
    })
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn peoples_words_find_a_setting_and_parts_of_words_do_not() {
        assert!(matches("Ratio", "tree.branches.0.scale") && !matches("ratio", "each generation"));
        assert!(matches("leaf colours", "leaf color") && matches("pyth tree", "The Pythagoras tree"));
        assert!(matches("", "anything") && !matches("leaf wind", "leaf color"));
    }
}
