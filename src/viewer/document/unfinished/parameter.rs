//! The text of a parameter that varies within a span.

use serde::{Deserialize, Serialize};

use crate::viewer::document::axes::AxisPlace;
use crate::{Axis, AxisSpec, Formula, Scene, Value};

/// A formula in `t`, or one for each span with semicolons between.
#[derive(Clone, Serialize, Deserialize)]
pub(in crate::viewer) struct ParameterText {
    pub place: AxisPlace,
    pub text: String,
    #[serde(skip)]
    pub fault: Option<String>,
}

impl PartialEq for ParameterText {
    fn eq(&self, other: &Self) -> bool {
        (&self.place, &self.text) == (&other.place, &other.text)
    }
}

impl ParameterText {
    /// The text of the formulas that an axis has. It is empty if the axis has only numbers.
    pub fn of(axis: &Axis) -> String {
        match axis.spec().parameters.get(&axis.family().parameters()[0].name) {
            Some(Value::Formula(one)) => one.text().into(),
            Some(Value::Formulas(list)) => {
                list.iter().map(Formula::text).collect::<Vec<_>>().join("; ")
            }
            _ => String::new(),
        }
    }

    /// The axis with a text as its parameter. An empty text stands for the default.
    pub fn applied_to(axis: &Axis, text: &str) -> Result<AxisSpec, String> {
        let parameter = &axis.family().parameters()[0];
        let value = if text.trim().is_empty() {
            parameter.default.into()
        } else {
            let terms = text.split(';').map(|term| Formula::parse(term.trim()));
            match terms.collect::<Result<Vec<_>, _>>().map_err(|error| error.message)? {
                one if one.len() == 1 => Value::Formula(one[0].clone()),
                several => Value::Formulas(several),
            }
        };
        let spec = axis.spec().clone().with(&parameter.name, value);
        Axis::new(spec.clone(), axis.point_count()).map(|_| spec).map_err(|error| error.to_string())
    }

    /// Gives the text to its axis, or notes why that cannot take it.
    pub(super) fn apply(&mut self, scene: &mut Scene) {
        let AxisPlace { object, control, direction } = &self.place;
        let axis = self.place.axis(scene).filter(|axis| axis.family().takes_formulas());
        let Some(spec) = axis.map(|axis| Self::applied_to(axis, &self.text)) else { return };
        let Some(object) = scene.objects.iter_mut().find(|known| known.name == *object) else {
            return;
        };
        let change = |spec: AxisSpec| {
            object
                .change_axes(&[*control], *direction, |_| spec.clone())
                .map_err(|error| error.to_string())
        };
        self.fault = spec.and_then(change).err();
    }
}
