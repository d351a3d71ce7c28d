//! Names that differ only in letter case, in width or by a full stop at the end are one name.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

#[derive(Default)]
pub struct Spellings {
    first_by_key: HashMap<String, String>,
    seen: std::collections::HashSet<String>,
}

impl Spellings {
    /// Gives `name` the spelling that came first. Returns the one that it had, the first time that one is replaced.
    pub fn unify(&mut self, name: &mut String) -> Option<String> {
        // Through the capitals, "ß" meets "ss" and the two Greek sigmas meet each other.
        let folded = name.nfkc().collect::<String>().to_uppercase().to_lowercase();
        let key = folded.trim_end_matches(['.', '。', ' ']);
        let first =
            self.first_by_key.entry(if key.is_empty() { &folded } else { key }.into()).or_insert_with(|| name.clone());
        let own = std::mem::replace(name, first.clone());
        (own != *name && self.seen.insert(own.clone())).then_some(own)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_other_spelling_is_merged_and_reported_once() {
        let mut spellings = Spellings::default();
        let mut names =
            ["Waltz", "waltz", "waltz", "ＷＡＬＴＺ", "Waltz.", "Waltz 2", "ﾜﾙﾂ", "ワルツ。"].map(String::from);
        let replaced: Vec<String> = names.iter_mut().filter_map(|name| spellings.unify(name)).collect();
        assert_eq!(names, ["Waltz", "Waltz", "Waltz", "Waltz", "Waltz", "Waltz 2", "ﾜﾙﾂ", "ﾜﾙﾂ"]);
        assert_eq!(replaced, ["waltz", "ＷＡＬＴＺ", "Waltz.", "ワルツ。"]);
    }
}
