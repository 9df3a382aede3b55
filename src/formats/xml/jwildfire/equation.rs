//! Translates the Java expressions of JWildfire's plots into the formula language. Nothing of them is ever run as Java.

use crate::formats::problem::excerpt;
use crate::formula::Variation;

const MAX_BYTES: usize = 32 << 10;
const MAX_DEPTH: usize = 60;

/// Java's binary operators, loosest first, with ours. Longer ones come before those that they start with.
const OPERATORS: [&[(&str, &str)]; 6] = [
    &[("||", "or")],
    &[("&&", "and")],
    &[("==", "=="), ("!=", "!=")],
    &[("<=", "<="), (">=", ">="), ("<", "<"), (">", ">")],
    &[("+", "+"), ("-", "-")],
    &[("*", "*"), ("/", "/"), ("%", "%")],
];
/// The level of what needs no brackets anywhere.
const ATOM: usize = OPERATORS.len() + 1;

/// A translated expression.
struct Piece {
    text: String,
    /// Of its loosest operator.
    level: usize,
    /// Java rounds the quotient of two integers toward zero.
    is_integer: bool,
}

impl Piece {
    fn atom(text: String, is_integer: bool) -> Self {
        Self { text, level: ATOM, is_integer }
    }

    /// In brackets, if it is looser than `level`.
    fn at(&self, level: usize) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }
}

/// `arguments` are the equation's own. The variation's parameters get their `$`.
pub(in crate::formats::xml) fn translate_equation(
    text: &str,
    arguments: &[String],
    variation: &Variation,
) -> Result<String, String> {
    if text.len() > MAX_BYTES {
        return Err(format!("it may have {} KiB", MAX_BYTES >> 10));
    }
    let mut translator =
        Translator { rest: text.trim().trim_end_matches(';'), arguments, variation, depth: 0 };
    let piece = translator.conditional()?;
    if translator.rest.trim().is_empty() { Ok(piece.text) } else { translator.expected("an operator") }
}

struct Translator<'a> {
    rest: &'a str,
    arguments: &'a [String],
    variation: &'a Variation,
    depth: usize,
}

impl<'a> Translator<'a> {
    fn expected<T>(&self, what: &str) -> Result<T, String> {
        Err(match self.rest.trim() {
            "" => format!("expected {what} at its end"),
            rest => format!("expected {what} at `{}`", excerpt(rest)),
        })
    }

    fn eat(&mut self, text: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(text);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, text: &str) -> Result<(), String> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn deeper(&mut self, read: fn(&mut Self) -> Result<Piece, String>) -> Result<Piece, String> {
        self.depth += 1;
        let piece =
            if self.depth > MAX_DEPTH { Err("it is nested too deeply".to_owned()) } else { read(self) };
        self.depth -= 1;
        piece
    }

    fn conditional(&mut self) -> Result<Piece, String> {
        let condition = self.binary(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let yes = self.deeper(Self::conditional)?;
        self.expect(":")?;
        let no = self.deeper(Self::conditional)?;
        let text = format!("if {} {{ {} }} else {{ {} }}", condition.text, yes.text, no.text);
        Ok(Piece { text, level: 0, is_integer: yes.is_integer && no.is_integer })
    }

    fn binary(&mut self, level: usize) -> Result<Piece, String> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(java, _)| self.eat(java)) {
            let right = self.binary(level + 1)?;
            let is_integer = left.is_integer && right.is_integer;
            // We have one level for all comparisons, where Java has two.
            let plain =
                format!("{} {operator} {}", left.at(level), right.at(if level == 2 { 4 } else { level + 1 }));
            left = match operator {
                "%" => Piece::atom(format!("fmod({}, {})", left.text, right.text), is_integer),
                "/" if is_integer => Piece::atom(format!("trunc({plain})"), true),
                _ => Piece { text: plain, level, is_integer },
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Piece, String> {
        const UNARY: usize = OPERATORS.len();
        let prefixes = ["-", "+", "!", "(int)", "(long)", "(double)", "(float)"];
        let Some(prefix) = prefixes.into_iter().find(|prefix| self.eat(prefix)) else {
            let base = self.atom()?;
            // Only the escape-time formulas have this.
            if !self.eat("^") {
                return Ok(base);
            }
            let text = format!("{}^{}", base.at(ATOM), self.deeper(Self::unary)?.at(UNARY));
            return Ok(Piece { text, level: UNARY, is_integer: false });
        };
        let operand = self.deeper(Self::unary)?;
        Ok(match prefix {
            "-" => Piece { text: format!("-{}", operand.at(UNARY)), level: UNARY, ..operand },
            "!" => Piece { text: format!("not {}", operand.at(UNARY)), level: UNARY, ..operand },
            "(int)" | "(long)" => Piece::atom(format!("trunc({})", operand.text), true),
            "+" => operand,
            _ => Piece { is_integer: false, ..operand },
        })
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let continues = |&(at, c): &(usize, char)| {
            c.is_ascii_alphanumeric()
                || "_.".contains(c)
                || is_number && "+-".contains(c) && rest[..at].ends_with(['e', 'E'])
        };
        let word;
        (word, self.rest) = rest.split_at(rest.char_indices().take_while(continues).count());
        word
    }

    fn atom(&mut self) -> Result<Piece, String> {
        if self.eat("(") {
            let inside = self.deeper(Self::conditional)?;
            return self.expect(")").map(|()| inside);
        }
        let word = self.word();
        if word.is_empty() {
            return self.expected("a value");
        } else if word.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let number = word
                .trim_end_matches(['d', 'D', 'f', 'F'])
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite());
            let number = number.ok_or_else(|| format!("`{}` is not a number", excerpt(word)))?;
            return Ok(Piece::atom(number.to_string(), word.bytes().all(|byte| byte.is_ascii_digit())));
        }
        let name = word.strip_prefix("Math.").or(word.strip_prefix("MathLib.")).unwrap_or(word);
        if name.contains('.') {
            return Err(format!("`{}` is Java, and no mathematics", excerpt(name)));
        } else if !self.eat("(") {
            return Ok(Piece::atom(self.value(name), false));
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.deeper(Self::conditional)?);
        }
        Ok(call(name, &arguments))
    }

    fn value(&self, name: &str) -> String {
        let is_param =
            self.variation.param_index(name).is_some() && self.arguments.iter().all(|own| own != name);
        match name {
            _ if is_param => return format!("${name}"),
            "M_PI" | "PI" => "pi",
            "M_2PI" => "tau",
            "M_PI_2" => "(pi / 2)",
            "M_PI_4" => "(pi / 4)",
            "M_1_PI" => "(1 / pi)",
            "M_2_PI" => "(2 / pi)",
            "M_1_2PI" => "(1 / tau)",
            "M_SQRT2" => "sqrt(2)",
            "M_E" | "E" => "exp(1)",
            "EPSILON" => "1e-8",
            other => other,
        }
        .to_owned()
    }
}

fn call(name: &str, arguments: &[Piece]) -> Piece {
    let raised = |base: &Piece, power: &str| Piece {
        text: format!("{}^{power}", base.at(ATOM)),
        level: ATOM - 1,
        is_integer: false,
    };
    let ours = match (name, arguments) {
        ("sqr", [base]) => return raised(base, "2"),
        ("pow", [base, power]) if matches!(power.text.parse(), Ok(1..=16_u8)) => {
            return raised(base, &power.text);
        }
        ("round", [value]) => return Piece::atom(format!("floor({} + 0.5)", value.at(4)), false),
        ("frac", [value]) => return Piece::atom(format!("fmod({}, 1)", value.text), false),
        ("pow", _) => "power",
        ("fabs", _) => "abs",
        ("rint", _) => "round",
        ("signum", _) => "sign",
        _ => name,
    };
    let texts = Vec::from_iter(arguments.iter().map(|argument| &argument.text[..]));
    Piece::atom(format!("{ours}({})", texts.join(", ")), name == "sign")
}
