//! The `family` tables, and formulas wherever they stand.

use super::reader::{ReadFor, Reader, Result};
use super::tree::{Entry, Kind, Node, Span};
use crate::basis::{
    AxisError, Definition, DefinitionError, Family, Formula, FormulaError, Interval, Scope,
};
use crate::formats::FileError;

impl Reader<'_> {
    /// Learns the families that a file defines, so that its axes can name them.
    pub fn learn_families(&mut self, root: &Node) -> Result<()> {
        let Some(tables) = root.get("family") else { return Ok(()) };
        if !matches!(tables.kind, Kind::Table(_)) {
            return Err(self.unexpected(tables, "tables such as [family.my-basis]"));
        }
        for entry in tables.entries() {
            if self.families.iter().any(|(known, _)| known.name().eq_ignore_ascii_case(&entry.key))
            {
                return Err(self
                    .error(entry.key_span, "found a name that differs from another only in case"));
            }
            let family = Family::define(self.definition(entry)?)
                .map_err(|error| self.definition_error(entry, &error).caused_by(error))?;
            let family =
                if self.purpose == ReadFor::Use { family } else { family.without_sum_check() };
            self.families.push((family, entry.value.clone()));
        }
        Ok(())
    }

    fn definition(&self, Entry { key, value: table, .. }: &Entry) -> Result<Definition> {
        const KEYS: [&str; 7] =
            ["kind", "summary", "degree", "interval", "parameters", "define", "functions"];
        self.keys(table, "a family", &KEYS)?;
        let chaining = self.keyword(self.required(table, "kind", "\"bezier\"")?)?;
        let functions = self.required(table, "functions", "[\"1 - t\", \"t\"]")?;
        let functions = match functions.kind {
            Kind::Text(_) => std::slice::from_ref(functions),
            _ => self.list(functions, "formulas, or one formula in i")?,
        };
        let functions: Vec<_> =
            functions.iter().map(|it| self.formula_text(it)).collect::<Result<_>>()?;
        let mut definition = Definition::new(key, chaining, functions);
        definition.summary =
            self.optional(table, "summary", Self::text)?.unwrap_or_default().into();
        if let Some((default, range)) = self.optional(table, "degree", Self::degrees)? {
            definition = definition.with_degrees(default, range);
        }
        if let Some(interval) = table.get("interval") {
            definition.interval = match (self.ends(interval), interval.items()) {
                (Err(_), [start, end]) => {
                    Interval::Moving([self.formula_text(start)?, self.formula_text(end)?])
                }
                (fixed, _) => Interval::Fixed(fixed?),
            };
        }
        for Entry { key, value, .. } in self.entries(table, "define", "{ \"B(j)\" = \"t^j\" }")? {
            definition = definition.with_defined(key, &self.formula_text(value)?);
        }
        let example = "{ p = { default = 0, range = [-2, 1] } }";
        for Entry { key, value, .. } in self.entries(table, "parameters", example)? {
            self.keys(value, "a parameter", &["default", "range", "per"])?;
            let default = self.optional(value, "default", Self::constant)?.unwrap_or(0.0);
            let range = self
                .optional(value, "range", Self::ends)?
                .unwrap_or([default - 1.0, default + 1.0]);
            let scope = self.optional(value, "per", Self::keyword)?.unwrap_or(Scope::Span);
            definition = definition.with_parameter(key, default, range).per(scope);
        }
        Ok(definition)
    }

    /// Those of a table that may be left out.
    fn entries<'n>(&self, family: &'n Node, key: &str, example: &str) -> Result<&'n [Entry]> {
        match family.get(key) {
            Some(other) if !matches!(other.kind, Kind::Table(_)) => {
                Err(self.unexpected(other, &format!("a table such as {example}")))
            }
            table => Ok(table.map_or(&[], Node::entries)),
        }
    }

    /// The default, and the range. A plain number is the only degree.
    fn degrees(&self, node: &Node) -> Result<(usize, [usize; 2])> {
        if let Kind::Number(_) = node.kind {
            return self.count(node).map(|only| (only, [only; 2]));
        }
        self.keys(node, "a degree", &["default", "range"])?;
        let range = self.optional(node, "range", |_, range| match range.items() {
            [low, high] => Ok([self.count(low)?, self.count(high)?]),
            _ => Err(self.unexpected(range, "the lowest and highest degree, such as [2, 20]")),
        })?;
        let range @ [low, high] = range.unwrap_or([1, Family::MAX_DEGREE]);
        Ok((self.optional(node, "default", Self::count)?.unwrap_or(low.max(high.min(3))), range))
    }

    fn formula_text(&self, node: &Node) -> Result<String> {
        match node.kind {
            Kind::Number(_) => Ok(self.number(node)?.to_string()),
            _ => self.text(node).map(String::from),
        }
    }

    fn ends(&self, node: &Node) -> Result<[f64; 2]> {
        match node.items() {
            [start, end] => Ok([self.constant(start)?, self.constant(end)?]),
            _ => Err(self.unexpected(node, "a start and an end, such as [0, \"pi/2\"]")),
        }
    }

    /// A number, or a formula without `t`.
    pub fn constant(&self, node: &Node) -> Result<f64> {
        self.formula(node)?
            .as_number()
            .ok_or_else(|| self.unexpected(node, "a value that does not depend on t"))
    }

    /// A number, or a formula in quotes.
    pub fn formula(&self, node: &Node) -> Result<Formula> {
        match node.as_text() {
            Some(text) => Formula::parse(text)
                .map_err(|error| self.formula_error(node, &error).caused_by(error)),
            None => self.number(node).map(Formula::from),
        }
    }

    /// Points into the quoted text, unless escapes have shifted it.
    pub fn formula_error(&self, node: &Node, error: &FormulaError) -> FileError {
        let written = self.sources[node.span.source as usize].text.get(node.span.bytes());
        let quote = written.map_or(0, |it| it.len().saturating_sub(error.text.len()) / 2);
        match written.and_then(|it| it.get(quote..)?.find(&error.text)) {
            Some(offset) => {
                let start = node.span.start as usize + quote + offset;
                let bytes = start + error.place.start..start + error.place.end;
                self.error(Span::new(node.span.source as usize, bytes), &error.message)
            }
            None => self.error(node.span, error.to_string()),
        }
    }

    /// Points at whichever of a family's formulas has the fault.
    fn error_in_family(&self, table: &Node, error: &FormulaError) -> FileError {
        let parts =
            ["functions", "define", "interval"].into_iter().filter_map(|key| table.get(key));
        let mut formulas = parts.flat_map(|it| {
            [it].into_iter().chain(it.items()).chain(it.entries().iter().map(|entry| &entry.value))
        });
        match formulas.find(|it| it.as_text() == Some(&error.text)) {
            Some(node) => self.formula_error(node, error),
            None => self.error(table.span, error.to_string()),
        }
    }

    fn definition_error(&self, entry: &Entry, error: &DefinitionError) -> FileError {
        let value_of = |key| entry.value.get(key).unwrap_or(&entry.value);
        let span = match error {
            DefinitionError::Formula { error, .. }
            | DefinitionError::NamedFormula { error, .. } => {
                return self.error_in_family(&entry.value, error);
            }
            DefinitionError::Name { .. } => entry.key_span,
            DefinitionError::FunctionCount { .. } | DefinitionError::ListWithDegree { .. } => {
                value_of("functions").span
            }
            DefinitionError::Degrees { .. } => value_of("degree").span,
            DefinitionError::Interval { .. } => value_of("interval").span,
            DefinitionError::DefinedCount { .. } => value_of("define").span,
            DefinitionError::Head { found } => {
                let heads = value_of("define").entries();
                heads.iter().rfind(|it| it.key == *found).map_or(entry.key_span, |it| it.key_span)
            }
            DefinitionError::ParameterCount { .. } => value_of("parameters").span,
            DefinitionError::ParameterName { name } | DefinitionError::Range { name, .. } => {
                value_of("parameters").get(name).unwrap_or(&entry.value).span
            }
        };
        self.error(span, error.to_string())
    }

    /// Points into the file's own family, if that is what an axis refused.
    pub fn function_error(&self, family: &Family, error: &AxisError) -> Option<FileError> {
        let (_, table) = self.families.iter().find(|(known, _)| known.is_like(family))?;
        let key = match error {
            AxisError::Function { error, .. } => return Some(self.error_in_family(table, error)),
            AxisError::Sum { .. } | AxisError::NoConstants { .. } => "functions",
            AxisError::Interval { .. } => "interval",
            _ => return None,
        };
        Some(self.error(table.get(key)?.span, error.to_string()))
    }
}
