//! The cell that says in which lanes of a flow cell a sample is.

/// Flow cells have up to 8 lanes. The limit keeps a range such as `1-999999999` from being listed.
const LAST_LANE: u32 = 99;

/// What a cell must be, for a message.
pub const EXPECTED: &str = "lanes from 1 to 99, such as 1, 1-4 or 1;3, or nothing for all lanes";

/// The lanes of a cell such as `2`, `L002`, `1-4` or `1,3`. None at all stands for every lane.
pub fn parse(cell: &str) -> Option<Vec<u32>> {
    let cell = cell.to_lowercase().replace("lane", "");
    let mut lanes = Vec::new();
    for part in cell.split([',', ';', '+', '|', ' ']).filter(|part| !part.is_empty()) {
        if matches!(part, "*" | "all") {
            return Some(Vec::new());
        }
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let first = number(first)?;
        let last = number(last)?;
        lanes.extend((first <= last).then_some(first..=last)?);
    }
    Some(lanes)
}

fn number(text: &str) -> Option<u32> {
    // A data frame writes 1.0 when other cells of the column are empty.
    let digits = text.trim_start_matches('l').trim_end_matches(".0");
    digits.parse().ok().filter(|lane| (1..=LAST_LANE).contains(lane))
}
