//! Counts and lists in English, for the messages of every phase.

/// A list names this many things, and counts the rest.
pub(crate) const MOST_LISTED: usize = 4;

/// `1 hole`, `2 bosses`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{count} {noun}{ending}")
}

fn joined(mut words: Vec<String>, conjunction: &str) -> String {
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} {conjunction} {last}", words.join(", ")) }
}

/// `a, b or c`.
pub(crate) fn either(words: impl IntoIterator<Item = impl ToString>) -> String {
    joined(words.into_iter().map(|word| word.to_string()).collect(), "or")
}

/// `a, b and c`, or the first few and how many more there are.
pub(crate) fn listed<T>(things: impl IntoIterator<Item = T>, name: impl Fn(T) -> String) -> String {
    let mut things = things.into_iter();
    let mut words: Vec<String> = things.by_ref().take(MOST_LISTED).map(name).collect();
    words.extend(Some(things.count()).filter(|more| *more > 0).map(|more| format!("{more} more")));
    joined(words, "and")
}

/// `once`, `twice`, `3 times`.
pub(crate) fn times(count: usize) -> String {
    match count {
        1 => "once".into(),
        2 => "twice".into(),
        count => format!("{count} times"),
    }
}
