use super::{JSON, TEXT, contents, model};
use crate::flatzinc::parse;

/// `text` in each of the ways that editors save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut forms = vec![text.chars().map(|c| u8::try_from(c).unwrap()).collect()];
    for text in [text, &marked] {
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    forms.extend(["\r\n", "\r", " \t\n"].map(|line_end| text.replace('\n', line_end).into_bytes()));
    forms.extend([marked.into_bytes(), text.trim_end().into()]);
    forms
}

#[test]
fn every_saved_form_gives_the_same_model() {
    for text in [TEXT, JSON] {
        for form in saved_forms(text) {
            assert_eq!(contents(&parse(&form, "m.fzn").unwrap()), contents(&model(text)));
        }
    }
}

#[test]
fn every_saved_form_gives_the_same_place_for_an_error() {
    for form in saved_forms("% é\n\nconstraint p(\"é\", x);\nsolve satisfy;\n") {
        let error = parse(&form, "mon modèle.fzn").unwrap_err().to_string();
        assert!(error.starts_with("mon modèle.fzn:3:19: `x` is not defined"), "{error}");
    }
}
