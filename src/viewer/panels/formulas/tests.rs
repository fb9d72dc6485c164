use super::*;
use crate::viewer::Document;
use crate::viewer::document::unfinished::Fault;
use crate::{Evaluator, Grid, SceneFile};

fn editor(name: &str, settings: &[String]) -> Editor {
    Editor::new(Document::new(SceneFile::from_gallery(name).unwrap(), settings, None).unwrap())
}

fn positions(editor: &Editor) -> Vec<glam::DVec3> {
    let values =
        |shape| Evaluator::Reference.evaluate(shape, &Grid::even(shape, [9, 9]), false).unwrap();
    editor.document.scene().shapes().flat_map(values).map(|value| value.position).collect()
}

#[test]
fn a_new_family_keeps_the_shape_of_every_gallery_scene_that_has_a_form_in_formulas() {
    for (name, direction) in
        SceneFile::gallery().flat_map(|name| Direction::BOTH.map(|direction| (name, direction)))
    {
        let mut editor = editor(name, &[]);
        let Some(old) = editor.document.shape(0).axis(direction).cloned() else { continue };
        let before = positions(&editor);
        start_family(&mut editor, direction);
        assert!(is_own(editor.document.shape(0).axis(direction).unwrap().family()), "{name}");
        let moved =
            positions(&editor).iter().zip(before).map(|(a, b)| a.distance(b)).fold(0.0, f64::max);
        // A parameter that varies within a span, or Mishra's tension, is told of instead. So is
        // qct at α = β = −1, which is a limit of its spaces and not one of them.
        let is_at_limit = (old.values("alpha").zip(old.values("beta")))
            .is_some_and(|(alpha, beta)| alpha.iter().zip(beta).any(|pair| pair == (&-1.0, &-1.0)));
        let has_no_form = old.has_formulas() || old.spec().interpolates() || is_at_limit;
        let is_told =
            editor.outcome().iter().any(|message| message.text.contains("starts as the B-spline"));
        assert_eq!((moved < 1e-11, is_told), (!has_no_form, has_no_form), "{name}: {moved}");
    }
}

#[test]
fn typed_formulas_change_the_scene_only_while_they_are_sound() {
    let mut editor = editor("loop", &["u.family=bspline".into()]);
    start_family(&mut editor, Direction::U);
    let (mut text, before) =
        (FamilyText::of(editor.document.shape(0).u().family()).unwrap(), positions(&editor));
    assert_eq!(text.functions[1], "3 * t * (1-t)^2");
    let fault_after = |editor: &mut Editor, text: &FamilyText| {
        editor.document.type_family(text.clone());
        editor.document.unfinished().family(&text.name)?.fault.clone()
    };

    text.functions[1] += " + ln(t)";
    let fault = fault_after(&mut editor, &text);
    assert!(
        matches!(fault, Some(Fault::InFormula(error)) if &error.text[error.place.clone()] == "ln(t)")
    );
    text.functions[1] = "2 * t * (1-t)^2".into();
    assert!(
        matches!(fault_after(&mut editor, &text), Some(Fault::Elsewhere(message)) if message.contains("sum to"))
    );
    assert_eq!(positions(&editor), before);

    text.functions[0] = "(1-t)^2".into();
    assert!(fault_after(&mut editor, &text).is_none() && positions(&editor) != before);
}
