//! The values of a YAML tree.

#[derive(Clone, Debug, PartialEq)]
pub(in crate::formats) enum Value {
    Nothing,
    Number(f64),
    /// Also `true` and `false`.
    Text(String),
    List(Vec<Value>),
    Map(Map),
}

/// In the order of the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::formats) struct Map(pub Vec<(String, Value)>);

impl Map {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }

    pub fn push(&mut self, name: &str, value: impl Into<Value>) {
        self.0.push((name.to_owned(), value.into()));
    }

    /// The same at a path with dots between its levels.
    pub fn push_at(&mut self, path: &str, value: impl Into<Value>) {
        match path.split_once('.') {
            Some((group, rest)) => self.group(group).push_at(rest, Into::<Value>::into(value)),
            None => self.push(path, value),
        }
    }

    /// Adds the value unless it is the default.
    pub fn put<T: PartialEq + Into<Value>>(&mut self, name: &str, value: T, default: T) {
        if value != default {
            self.push(name, value);
        }
    }

    /// The map of that name inside this one, which is added if need be.
    pub fn group(&mut self, name: &str) -> &mut Self {
        let found = self.0.iter().position(|(known, value)| known == name && matches!(value, Value::Map(_)));
        let index = found.unwrap_or_else(|| {
            self.push(name, Self::default());
            self.0.len() - 1
        });
        match &mut self.0[index].1 {
            Value::Map(group) => group,
            _ => unreachable!("it was found or made as a map"),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Text(truth.to_string())
    }
}

impl From<u32> for Value {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<Map> for Value {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
