//! Prints the table of `ulev-core/build/folding.txt`. Its header explains the format.

use ulev_oracle::folded;

const HEADER: &str = "\
# What the flags nocase, noaccent and fold make of each character. Do not edit: distances that users
# have stored depend on every entry. Written by
#
#   cargo run -p ulev-oracle --example folding_table > ulev-core/build/folding.txt
#
# Derived from the Unicode Character Database, version 16.0, copyright Unicode, Inc., under the
# Unicode License v3 (https://www.unicode.org/license.txt).
#
# Code points are hexadecimal, and a character without an entry stays as it is.
#
#   c0=61      U+00C0 becomes U+0061        df=73,73   U+00DF becomes two characters
#   c0-c5=61   so does each of a range      41-5a=61+  a range becomes a range that starts at U+0061
#   300-36f=   the range is ignored
#
# The section of fold lists only where it differs from noaccent followed by nocase.";

const LINE_WIDTH: usize = 100;

/// Consecutive characters that one entry describes.
struct Run {
    first: u32,
    last: u32,
    /// What the first character becomes.
    target: Vec<u32>,
    /// Whether the target advances with the character.
    advances: bool,
}

fn main() {
    println!("{HEADER}");
    for (flag, base) in [("nocase", ""), ("noaccent", ""), ("fold", "nocase,noaccent")] {
        println!("\n[{flag}]");
        let mut line = String::new();
        for entry in runs(flag, base).iter().map(Run::entry) {
            if line.len() + entry.len() > LINE_WIDTH {
                println!("{}", std::mem::take(&mut line).trim_end());
            }
            line += &(entry + " ");
        }
        println!("{}", line.trim_end());
    }
}

/// The characters that `flag` folds otherwise than the flags of `base` do.
fn runs(flag: &str, base: &str) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for c in (char::MIN..=char::MAX).filter(|&c| folded(c, flag) != folded(c, base)) {
        let (code, target) = (u32::from(c), folded(c, flag).into_iter().map(u32::from).collect());
        if !runs.last_mut().is_some_and(|run| run.try_extend(code, &target)) {
            runs.push(Run { first: code, last: code, target, advances: false });
        }
    }
    runs
}

impl Run {
    fn try_extend(&mut self, code: u32, target: &Vec<u32>) -> bool {
        let advances = matches!(self.target[..], [start] if *target == [start + code - self.first]);
        let fits = code == self.last + 1
            && (advances || *target == self.target)
            && (self.first == self.last || advances == self.advances);
        if fits {
            (self.last, self.advances) = (code, advances);
        }
        fits
    }

    fn entry(&self) -> String {
        let Run { first, last, target, advances } = self;
        let last = if first == last { String::new() } else { format!("-{last:x}") };
        let target: Vec<_> = target.iter().map(|code| format!("{code:x}")).collect();
        format!("{first:x}{last}={}{}", target.join(","), if *advances { "+" } else { "" })
    }
}
