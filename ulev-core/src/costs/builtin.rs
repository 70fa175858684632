//! The built-in models. In each, an ordinary edit costs 1. `docs/costs.md` describes them.

use std::sync::OnceLock;

use super::{CostModel, CostModelBuilder};

type Design = fn(CostModelBuilder) -> CostModelBuilder;

const MODELS: [(&str, Design); 4] =
    [("typo", typo), ("qwerty", qwerty), ("ocr", ocr), ("phonetic", phonetic)];

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";

impl CostModel {
    /// The built-in model of this name, in any letter case.
    pub(crate) fn built_in(name: &str) -> Option<CostModel> {
        static BUILT: [OnceLock<Option<CostModel>>; MODELS.len()] =
            [const { OnceLock::new() }; MODELS.len()];
        let index = MODELS.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let (name, design) = MODELS[index];
        let plain = || CostModelBuilder { name: Some(name), ..CostModelBuilder::levenshtein() };
        let build = || design(plain().precision(0.05)).build().ok();
        BUILT[index].get_or_init(build).clone()
    }
}

/// Slips of spelling and of the fingers.
fn typo(model: CostModelBuilder) -> CostModelBuilder {
    let model = model.transpose(0.5).rule(0, 1, 0.55).rule(1, 0, 0.85);
    let model = doubled(model, 0.4, LETTERS);
    let model = table(model, 0.7, "a=e=i=o=u i=y c=s=z c=k m=n d=t f=ph");
    let model = table(model, 0.75, "a> e> i>");
    with_capitals(neighbours(model, 0.8))
}

/// A finger that lands on the next key, or on two.
fn qwerty(model: CostModelBuilder) -> CostModelBuilder {
    let model = key_pairs().fold(model.transpose(1.0), |model, (hit, meant)| {
        model.rule(format!("{hit}{meant}"), meant.to_string(), 0.7).rule(
            format!("{meant}{hit}"),
            meant.to_string(),
            0.7,
        )
    });
    with_capitals(neighbours(model, 0.5))
}

/// Glyphs that a scanner confuses, in modern type and in old type with its long s and ligatures.
fn ocr(model: CostModelBuilder) -> CostModelBuilder {
    let model = table(
        model,
        0.35,
        "rn=m cl=d vv=w li=h ii=u=n 0=o=O 1=l=I=| i=l c=e b=h f>s ſ>s ﬁ>fi ﬂ>fl",
    );
    table(
        model,
        0.5,
        "in=m=ni iu>m nn=m ri=n ii=h ti=h li=b li>u ll=u h>li fl>st ft>st fi=fl=ff l>s i>s j>s l=t=i t=f=l \
         v=y u=v c=o e=o a=o a=s a=e a=u r=t r=i n=h j=i g=q k=h 5=s=S 8=B 6=b=G 2=z=Z 9=g O=Q=D C=G E=F",
    )
}

/// Spellings that sound alike in English.
fn phonetic(model: CostModelBuilder) -> CostModelBuilder {
    let model = doubled(model, 0.3, "bcdfgklmnprstz");
    let model = table(
        model,
        0.3,
        "f=ph c=k=ck qu=kw x=ks=cks n=kn=gn r=wr=rh w=wh m=mb s=ps s=c=sc s=z j=dg i=y",
    );
    let model = table(
        model,
        0.5,
        "f=gh k=ch k=q j=g ch=tch sh=ch sh=ti=ci=si=ssi shun=tion=sion ee=ea=ie=ei e=ee e=ea y=ee=ie=ey \
         ai=ay=ei=ey a=ai oa=ow o=oa o=ow oo=ou=ew=ue u=oo u=ou ow=ou oi=oy au=aw er=ir=ur i=igh ite=ight le=el=al",
    );
    with_capitals(table(model, 0.7, "a=e=i=o=u d=t e= h="))
}

/// Adds rules at one cost. In `a=b=c` each may stand for any other, and `a>b` is `a` typed for `b`.
fn table(mut model: CostModelBuilder, cost: f64, entries: &str) -> CostModelBuilder {
    for entry in entries.split_whitespace() {
        if let Some((typed, meant)) = entry.split_once('>') {
            model = model.rule(typed, meant, cost);
        }
        for typed in entry.split('=') {
            for meant in entry.split('=').filter(|&meant| meant != typed) {
                model = model.rule(typed, meant, cost);
            }
        }
    }
    model
}

/// Each of `letters` typed twice for once, or once for twice.
fn doubled(model: CostModelBuilder, cost: f64, letters: &str) -> CostModelBuilder {
    letters.chars().fold(model, |model, c| table(model, cost, &format!("{c}{c}={c}")))
}

fn neighbours(model: CostModelBuilder, cost: f64) -> CostModelBuilder {
    key_pairs()
        .fold(model, |model, (hit, meant)| model.rule(hit.to_string(), meant.to_string(), cost))
}

/// Every ordered pair of keys that touch on a US keyboard.
fn key_pairs() -> impl Iterator<Item = (char, char)> {
    // Each row, and how far it is shifted to the right, in quarters of a key.
    let rows = [("1234567890-=", 0), ("qwertyuiop[]", 2), ("asdfghjkl;'", 3), ("zxcvbnm,./", 5)];
    let keys = move || {
        (0i32..).zip(rows).flat_map(|(y, (row, shift))| {
            (0i32..).zip(row.chars()).map(move |(x, key)| (key, 4 * x + shift, y))
        })
    };
    keys().flat_map(move |(hit, x, y)| {
        let touches = move |&(key, other_x, other_y): &(char, i32, i32)| {
            key != hit && (y - other_y).abs() <= 1 && (x - other_x).abs() <= 4
        };
        keys().filter(touches).map(move |(meant, ..)| (hit, meant))
    })
}

/// Repeats the rules on letters in capitals, and allows a slip of the shift key.
fn with_capitals(model: CostModelBuilder) -> CostModelBuilder {
    use super::Side::Text;
    let model =
        model.rules.clone().into_iter().fold(model, |model, rule| match (rule.typed, rule.meant) {
            (Text(typed), Text(meant))
                if typed.chars().chain(meant.chars()).any(char::is_lowercase) =>
            {
                model.rule(typed.to_uppercase(), meant.to_uppercase(), rule.cost)
            }
            _ => model,
        });
    let shifted = LETTERS.chars().map(|c| format!("{c}={}", c.to_ascii_uppercase()));
    table(model, 0.4, &shifted.collect::<Vec<_>>().join(" "))
}
