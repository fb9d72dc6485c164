//! Guessing what a mistyped word was meant to be.

/// "expected `a`, `b` or `c`", after a guess if one of the choices is near.
pub(crate) fn expected_one_of<'a>(
    found: &str,
    choices: impl IntoIterator<Item = &'a str>,
) -> String {
    /// A scene may name thousands of objects.
    const LISTED: usize = 16;

    let choices: Vec<_> = choices.into_iter().collect();
    let mut listed: Vec<_> =
        choices.iter().take(LISTED).map(|choice| format!("`{choice}`")).collect();
    if choices.len() > LISTED {
        listed.push(format!("{} more", choices.len() - LISTED));
    }
    let list = match listed.split_last() {
        None => "none".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    };
    match nearest(found, &choices) {
        Some(guess) if choices.len() > 1 => format!("did you mean `{guess}`? Expected {list}"),
        _ => format!("expected {list}"),
    }
}

pub(crate) fn nearest<'a>(found: &str, choices: &[&'a str]) -> Option<&'a str> {
    let found: String = found.chars().take(64).flat_map(char::to_lowercase).collect();
    let is_one_slip =
        |choice: &&&str| choice.len() > 2 && strsim::osa_distance(&found, choice) == 1;
    if let Some(choice) =
        choices.iter().filter(is_one_slip).min_by_key(|it| it.len().abs_diff(found.len()))
    {
        return Some(choice);
    }
    let scored = choices.iter().map(|&choice| (strsim::jaro_winkler(&found, choice), choice));
    let (score, choice) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score > 0.8).then_some(choice)
}
