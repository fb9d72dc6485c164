//! From the tree to text that a person would have written.

use super::object::list_objects;
use super::syntax::Syntax;
use super::tree::{Kind, Node};

impl Syntax {
    /// A whole file.
    pub fn document(self, root: &Node) -> String {
        if self == Self::Json {
            return self.value(root, 0) + "\n";
        }
        let is_table = |node: &Node| matches!(node.item(0).kind, Kind::Table(_));
        let mut text = String::new();
        for entry in root.entries().iter().filter(|entry| !is_table(&entry.value)) {
            text += &format!("{} = {}\n", self.key(&entry.key), self.value(&entry.value, 0));
        }
        let objects = list_objects(root).into_iter().map(|it| (format!("[{}]", it.kind), it.table));
        let look = ["assembly", "camera", "display", "light"]
            .map(|key| Some((key.into(), root.get(key)?)));
        let families = root.get("family").map_or(&[][..], Node::entries).iter();
        let families = families.map(|it| (format!("family.{}", self.key(&it.key)), &it.value));
        for (header, table) in families.chain(objects).chain(look.into_iter().flatten()) {
            text += &format!("\n[{header}]\n");
            for entry in table.entries() {
                // Formulas are too long to share a line.
                let parts = if entry.key == "define" {
                    entry.value.entries()
                } else {
                    std::slice::from_ref(entry)
                };
                let prefix = if entry.key == "define" { "define." } else { "" };
                for part in parts {
                    text += &format!(
                        "{prefix}{} = {}\n",
                        self.key(&part.key),
                        self.value(&part.value, 0)
                    );
                }
            }
        }
        text
    }

    fn key(self, key: &str) -> String {
        match self {
            Self::Toml => toml_edit::Key::new(key).to_string(),
            Self::Json => serde_json::Value::from(key).to_string(),
        }
    }

    /// A value that starts on a line indented by `depth`. A list of lists gets a line for each.
    pub fn value(self, node: &Node, depth: usize) -> String {
        let is_long = |item: &Node| match item.kind {
            Kind::List(_) | Kind::Table(_) => true,
            _ => item.as_text().is_some_and(|text| text.len() > 24),
        };
        let (brackets, lines): (_, Vec<_>) = match &node.kind {
            Kind::List(items) if items.iter().any(is_long) => {
                let line = |item: &Node| match item.kind {
                    Kind::Table(_) => self.value(item, depth + 1),
                    _ => self.one_line(item),
                };
                (["[", "]"], items.iter().map(line).collect())
            }
            Kind::Table(entries) if self == Self::Json && depth < 3 => {
                let line =
                    |key, value| format!("{}: {}", self.key(key), self.value(value, depth + 1));
                (["{", "}"], entries.iter().map(|entry| line(&entry.key, &entry.value)).collect())
            }
            _ => return self.one_line(node),
        };
        let ([open, close], indent) = (brackets, "  ".repeat(depth));
        let last_comma = if self == Self::Toml { "," } else { "" };
        let lines = lines.join(&format!(",\n{indent}  "));
        format!("{open}\n{indent}  {lines}{last_comma}\n{indent}{close}")
    }

    pub fn one_line(self, node: &Node) -> String {
        match &node.kind {
            Kind::Number(value) => number(*value),
            Kind::Flag(flag) => flag.to_string(),
            // TOML reads JSON's strings, once the one character that it forbids is escaped.
            Kind::Text(text) => Self::Json.key(text).replace('\u{7f}', "\\u007f"),
            Kind::Other(_) => "null".into(),
            Kind::List(items) => {
                let items: Vec<_> = items.iter().map(|item| self.one_line(item)).collect();
                format!("[{}]", items.join(", "))
            }
            Kind::Table(entries) => {
                let is = if self == Self::Toml { " = " } else { ": " };
                let entries =
                    entries.iter().map(|it| self.key(&it.key) + is + &self.one_line(&it.value));
                format!("{{ {} }}", entries.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// The shortest text that reads back exactly.
pub(super) fn number(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    text.strip_suffix(".0").map_or_else(|| text.clone(), String::from)
}
